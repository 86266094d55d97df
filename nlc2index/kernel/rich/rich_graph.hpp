// A graph with directions, edge labels or parallel edges. The twin of a rich `Graph` in core/graph.py.
//
// The bundle of an ordered pair of vertices is the multiset of the labels of its arcs. The link from u to v
// is the bundle from u to v together with the bundle back. Bundles and links are known by their numbers.
#pragma once

#include <string>

#include "graph/graph.hpp"

namespace nlc2 {

using BundleId = std::uint32_t;  // Bundles are numbered in the order of their texts.
using LinkId = std::uint32_t;

constexpr BundleId no_arc = 0, plain_arc = 1;
constexpr LinkId no_link = 0;

struct Bundle {
    std::string text;    // The bundle as a certificate spells it, braces included.
    std::uint64_t size;  // The number of its arcs.
};

struct Link {
    BundleId forward, backward;
    LinkId reverse;  // The same link, as the other end sees it.

    bool symmetric() const { return forward == backward; }
};

struct Neighbour {
    Vertex vertex;
    LinkId link;  // It leads to `vertex` from the owner of the list, and is never `no_link`.
};

// The neighbours of each vertex in either direction, in ascending order.
struct LinkLists {
    Vertex n = 0;
    std::vector<std::size_t> start;  // There are n + 1 offsets into `entries`.
    std::vector<Neighbour> entries;  // It may have spare items after `start[n]`.

    std::span<const Neighbour> neighbours(Vertex v) const {
        return {entries.data() + start[v], entries.data() + start[v + 1]};
    }
    std::size_t adjacent_pairs() const { return start[n] / 2; }
};

struct RichGraph : LinkLists {
    std::vector<Bundle> bundles;     // The first two are always `no_arc` and `plain_arc`.
    std::vector<Link> links;         // The first is always `no_link`.
    std::vector<BundleId> loops_at;  // The bundle from each vertex to itself.

    // For up to 64 vertices, each vertex has one word for each bit of a link's id. That word holds the
    // neighbours whose links have this bit set.
    std::vector<Word> link_bits;

    unsigned link_id_width() const { return static_cast<unsigned>(std::bit_width(links.size() - 1)); }

    // Says whether some arc lacks an opposite arc with the same label.
    bool directed() const {
        const auto is_one_way = [&](Neighbour other) { return !links[other.link].symmetric(); };
        return std::any_of(entries.data(), entries.data() + start[n], is_one_way);
    }

    // Returns the number of edges at v or, in a directed graph, of arcs in and out. Loops add nothing.
    std::uint64_t degree(Vertex v, bool is_directed) const {
        std::uint64_t total = 0;
        for (const Neighbour other : neighbours(v)) {
            const Link& link = links[other.link];
            total += bundles[link.forward].size + (is_directed ? bundles[link.backward].size : 0);
        }
        return total;
    }
};

}  // namespace nlc2
