// The independent components of an equitable partition, which are labelled one by one and then sorted.
#pragma once

#include "labeller/large/reduced_graph.hpp"

namespace nlc2::labeller {

class Components {
public:
    explicit Components(Watch& watch) : watch_(watch), reduced_(watch) {}

    void start(const Adjacency& graph, const Partition& partition);
    bool is_complemented() const { return reduced_.is_complemented(); }
    // Finds the components of the reduced graph, but gives up if one has more than `limit` vertices.
    bool find(Vertex limit);
    std::size_t count() const { return components_.size(); }
    // Orders each cell by component, and within a component by the component's own canonical order.
    void assemble(Vertex* vertex_at, AutomorphismGroup& group);

private:
    struct Component {
        Vertex begin, size;               // in `vertices_`
        std::size_t form_begin, form_end;  // in `forms_`
    };

    void label_component(Component& component, AutomorphismGroup& group);
    void extract(std::span<const Vertex> vertices);
    void append_form(std::span<const Vertex> vertices);
    void join_copies(std::span<const Component> copies, AutomorphismGroup& group);
    std::span<const Vertex> form_of(const Component& component) const {
        return {forms_.data() + component.form_begin, forms_.data() + component.form_end};
    }

    Watch& watch_;
    const Partition* partition_ = nullptr;
    Vertex n_ = 0;
    ReducedGraph reduced_;
    std::vector<Component> components_;
    std::vector<Vertex> vertices_;  // component by component; in canonical order once a component is labelled
    std::vector<Vertex> orbit_at_;  // beside `vertices_`: a name below the component's size for the orbit within it
    std::vector<Vertex> forms_;     // size, cells and edges: equal only for interchangeable components
    std::vector<Vertex> index_of_;  // within its component
    std::vector<Vertex> scratch_;
    std::vector<std::size_t> row_end_;

    // Components shrink geometrically, so labellers nest O(log n) deep.
    std::unique_ptr<Labeller> inner_;
    AdjacencyLists inner_graph_;
    std::vector<Vertex> inner_colour_, inner_order_;
    AutomorphismGroup inner_group_;
};

}  // namespace nlc2::labeller
