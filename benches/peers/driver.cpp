// The C++ peers: Boost Graph's Dijkstra with a custom combine and compare, and igraph's widest path.
//
// Standard input holds the CSR arrays and then requests, in native byte order (see src/driver.rs).
// Each reply is the seconds spent searching, then the deliveries.

#include <igraph/igraph.h>

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <boost/range/iterator_range.hpp>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <utility>
#include <vector>

namespace {

using Node = std::uint32_t;
constexpr Node ALL_TARGETS = std::numeric_limits<Node>::max();
constexpr double UNLIMITED = std::numeric_limits<double>::infinity();

enum Peer : std::uint32_t { BOOST, BOOST_NO_COLOR_MAP, IGRAPH };

struct Pair {
    Node source, target;
};

struct Arc {
    double capacity, factor;
};

using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Arc,
                                                 boost::no_property, Node, std::uint32_t>;

struct Combine {
    double operator()(double amount, const Arc& arc) const {
        return arc.factor * std::min(arc.capacity, amount);
    }
};

struct Better {
    bool operator()(double one, double other) const { return one > other; }
    // Boost's test for a negative weight; no arc here is one.
    bool operator()(const Arc&, double) const { return false; }
};

struct Arrived {};

struct StopAtTarget : boost::default_dijkstra_visitor {
    Node target;
    void examine_vertex(Node node, const Graph&) const {
        if (node == target) throw Arrived{};
    }
};

template <class T>
std::vector<T> receive(std::size_t count) {
    std::vector<T> values(count);
    if (std::fread(values.data(), sizeof(T), count, stdin) != count) std::exit(EXIT_FAILURE);
    return values;
}

template <class Work>
double seconds(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Graph receive_graph() {
    const auto sizes = receive<std::uint32_t>(2);
    const auto offsets = receive<std::uint32_t>(sizes[0] + 1);
    std::vector<std::pair<Node, Node>> ends;
    ends.reserve(sizes[1]);
    for (Node tail = 0; tail < sizes[0]; ++tail) {
        for (Node head : receive<Node>(offsets[tail + 1] - offsets[tail])) {
            ends.emplace_back(tail, head);
        }
    }
    Graph graph(boost::edges_are_sorted, ends.begin(), ends.end(), sizes[0], sizes[1]);
    for (double Arc::*field : {&Arc::capacity, &Arc::factor}) {
        const auto column = receive<double>(sizes[1]);
        for (auto arc : boost::make_iterator_range(edges(graph))) graph[arc].*field = column[arc.idx];
    }
    return graph;
}

double run_boost(const Graph& graph, Peer peer, const std::vector<Pair>& pairs, double supply,
                 std::vector<double>& delivered) {
    std::vector<double> labels(num_vertices(graph));
    std::vector<Node> parents(num_vertices(graph));
    const auto arcs = get(boost::edge_bundle, graph);
    const auto index = get(boost::vertex_index, graph);
    const auto label_of = boost::make_iterator_property_map(labels.begin(), index);
    const auto parent_of = boost::make_iterator_property_map(parents.begin(), index);
    double total = 0;
    for (const Pair pair : pairs) {
        const StopAtTarget visitor{{}, pair.target};
        total += seconds([&] {
            try {
                if (peer == BOOST) {
                    boost::dijkstra_shortest_paths(graph, pair.source, parent_of, label_of,
                                                   arcs, index, Better{}, Combine{}, 0.0, supply,
                                                   visitor);
                } else {
                    boost::dijkstra_shortest_paths_no_color_map(
                        graph, pair.source, parent_of, label_of, arcs, index, Better{},
                        Combine{}, 0.0, supply, visitor);
                }
            } catch (Arrived) {
            }
        });
        if (pair.target == ALL_TARGETS) {
            delivered.insert(delivered.end(), labels.begin(), labels.end());
        } else {
            delivered.push_back(labels[pair.target]);
        }
    }
    return total;
}

double run_igraph(const Graph& graph, const std::vector<Pair>& pairs,
                  std::vector<double>& delivered) {
    igraph_vector_int_t ends, path;
    igraph_vector_t widths;
    igraph_vector_int_init(&ends, 0);
    igraph_vector_int_init(&path, 0);
    igraph_vector_init(&widths, 0);
    for (auto arc : boost::make_iterator_range(edges(graph))) {
        igraph_vector_int_push_back(&ends, source(arc, graph));
        igraph_vector_int_push_back(&ends, target(arc, graph));
        igraph_vector_push_back(&widths, graph[arc].factor > 0 ? graph[arc].capacity : 0);
    }
    igraph_t network;
    igraph_create(&network, &ends, num_vertices(graph), IGRAPH_DIRECTED);
    // It warns of every target that cannot be reached.
    igraph_set_warning_handler(igraph_warning_handler_ignore);
    double total = 0;
    for (const Pair pair : pairs) {
        total += seconds([&] {
            igraph_get_widest_path(&network, nullptr, &path, pair.source, pair.target, &widths,
                                   IGRAPH_OUT);
        });
        double width = igraph_vector_int_empty(&path) ? 0 : UNLIMITED;
        for (igraph_integer_t hop = 0; hop < igraph_vector_int_size(&path); ++hop) {
            width = std::min(width, VECTOR(widths)[VECTOR(path)[hop]]);
        }
        delivered.push_back(width);
    }
    igraph_destroy(&network);
    igraph_vector_destroy(&widths);
    igraph_vector_int_destroy(&path);
    igraph_vector_int_destroy(&ends);
    return total;
}

}  // namespace

int main() {
    const Graph graph = receive_graph();
    for (Peer peer; std::fread(&peer, sizeof peer, 1, stdin) == 1;) {
        const double supply = receive<double>(1)[0];
        const auto pairs = receive<Pair>(receive<std::uint32_t>(1)[0]);
        std::vector<double> delivered;
        const double total = peer == IGRAPH ? run_igraph(graph, pairs, delivered)
                                            : run_boost(graph, peer, pairs, supply, delivered);
        std::fwrite(&total, sizeof total, 1, stdout);
        std::fwrite(delivered.data(), sizeof(double), delivered.size(), stdout);
        std::fflush(stdout);
    }
}
