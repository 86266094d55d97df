#include "rich/small_modular.hpp"

#include <limits>

namespace nlc2 {
namespace {

class SmallRichDecomposer {
public:
    SmallRichDecomposer(const RichGraph& graph, std::vector<RichStep>& steps)
        : graph_(graph), bits_(graph.link_bits.data()), width_(graph.link_id_width()), steps_(steps) {}

    void run() { write_module(first_bits(graph_.n), no_parent); }

private:
    static constexpr LinkId no_parent = std::numeric_limits<LinkId>::max();

    // The maximal modules that avoid a vertex v within a module. Each is known by its least vertex, its head.
    struct Siblings {
        Vertex v;
        Word module_of[word_bits];
        // For each head, the heads that lie in every module that holds v and this head.
        Word forced_by[word_bits];
    };

    LinkId link(Vertex from, Vertex to) const {
        LinkId id = 0;
        for (unsigned k = 0; k < width_; ++k)
            id |= static_cast<LinkId>(bits_[from * width_ + k] >> to & 1) << k;
        return id;
    }

    // Returns the vertices to which u and v have different links.
    Word telling_apart(Vertex u, Vertex v) const {
        Word different = 0;
        for (unsigned k = 0; k < width_; ++k) different |= bits_[u * width_ + k] ^ bits_[v * width_ + k];
        return different;
    }

    // Returns the vertices to which u has another link than it has to v.
    Word seen_unlike(Vertex u, Vertex v) const {
        Word unlike = 0;
        for (unsigned k = 0; k < width_; ++k)
            unlike |= bits_[u * width_ + k] ^ all_if(bits_[u * width_ + k] >> v & 1);
        return unlike;
    }

    // Returns the largest module within `part` that holds its least vertex. No vertex outside a module tells
    // two of its vertices apart, so each vertex that leaves the part may drive others out.
    Word first_module(Word part, Word outside) const {
        const Vertex head = lowest(part);
        while (outside != 0 && part != bit(head)) {
            const Word leaving = seen_unlike(lowest(outside), head) & part;
            part ^= leaving;
            outside = (outside & (outside - 1)) | leaving;
        }
        return part;
    }

    // Writes a module's subtree, and returns how many children that gives its parent. That is more than one
    // if the module's root is a uniform node with the parent's link.
    Vertex write_module(Word module, LinkId parent_link) {
        const Vertex v = lowest(module);
        if (module == bit(v)) return write_leaf(v);
        Siblings siblings;
        siblings.v = v;
        Word heads = 0;
        for (Word rest = module ^ bit(v); rest != 0;) {
            const Vertex head = lowest(rest);
            siblings.module_of[head] = first_module(rest, module ^ rest);
            siblings.forced_by[head] = telling_apart(head, v) | bit(head);
            heads |= bit(head);
            rest ^= siblings.module_of[head];
        }
        // This is Warshall's transitive closure. Entries that belong to no head are never read.
        const Vertex end = static_cast<Vertex>(std::bit_width(heads));
        for (Vertex x = v; x < end; ++x)
            siblings.forced_by[x] = heads >> x & 1 ? siblings.forced_by[x] & heads : 0;
        for (const Vertex y : Members{heads}) {
            const Word through_y = siblings.forced_by[y];
            for (Vertex x = v; x < end; ++x)
                siblings.forced_by[x] |= through_y & all_if(siblings.forced_by[x] >> y & 1);
        }
        return write_ancestor(siblings, heads, parent_link);
    }

    // Writes the module that is made of v and the modules of these heads. The result is as for
    // `write_module`.
    Vertex write_ancestor(const Siblings& siblings, Word heads, LinkId parent_link) {
        if (heads == 0) return write_leaf(siblings.v);
        // The heads that force the most hang from the top node.
        Vertex most = 0;
        Word greatest = 0, level = 0;
        for (const Vertex head : Members{heads}) {
            const Word forced = siblings.forced_by[head];
            greatest = count(forced) > most ? forced : greatest;
            most = std::max(most, count(forced));
        }
        for (const Vertex head : Members{heads})
            level |= bit(head) & all_if(siblings.forced_by[head] == greatest);
        if (count(level) > 1) {
            write_ancestor(siblings, heads ^ level, no_parent);
            for (const Vertex head : Members{level}) write_module(siblings.module_of[head], no_parent);
            steps_.push_back({RichStep::Type::prime, count(level) + 1, no_link});
            return 1;
        }
        // The greater bundle of a linear node leads forwards, which may put the child that holds v last.
        const Word other = siblings.module_of[lowest(level)];
        const LinkId from_v = link(siblings.v, lowest(level));
        const bool v_is_last = graph_.links[from_v].forward < graph_.links[from_v].backward;
        const LinkId own_link = v_is_last ? graph_.links[from_v].reverse : from_v;
        Vertex children = v_is_last ? write_module(other, own_link) : 0;
        children += write_ancestor(siblings, heads ^ level, own_link);
        if (!v_is_last) children += write_module(other, own_link);
        if (own_link == parent_link) return children;
        steps_.push_back({RichStep::Type::uniform, children, own_link});
        return 1;
    }

    Vertex write_leaf(Vertex v) {
        steps_.push_back({RichStep::Type::leaf, v, no_link});
        return 1;
    }

    const RichGraph& graph_;
    const Word* const bits_;
    const unsigned width_;
    std::vector<RichStep>& steps_;
};

}  // namespace

void decompose_small(const RichGraph& graph, std::vector<RichStep>& steps) {
    NLC2_ASSERT(graph.n > 0 && graph.n <= word_bits);
    SmallRichDecomposer(graph, steps).run();
}

}  // namespace nlc2
