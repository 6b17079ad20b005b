#include "portgraph/subject.hpp"

namespace lumen::portgraph {

Subject::Subject(const Parts& parts)
    : strategy::Subject(parts.searcher.graph, parts.random, parts.interrupt),
      patterns_(parts.lowered.patterns),
      calls_(parts.calls),
      graph_(parts.searcher.graph),
      net_(parts.document.types, graph_),
      stage_{net_, parts.random, parts.is_located ? &location() : nullptr},
      finder_(parts.searcher, stage_),
      pools_(patterns_, finder_, stage_),
      rewriter_(stage_, patterns_, &pools_),
      writer_(net_, &parts.document.start) {
  net_.build(parts.document.start);
  rewriter_.last_id = static_cast<std::int64_t>(parts.document.start.types.size());
}

std::vector<strategy::Redex> Subject::list_matches(std::uint32_t rule) {
  Pool& pool = pools_[rule];
  std::vector<Redex> all(pool.count(), Redex{rule});
  for (std::size_t i = 0; i < all.size(); ++i)
    all[i].elements.assign(pool.match(i).begin(), pool.match(i).end());
  return all;
}

bool Subject::draw_match(std::uint32_t rule, Redex& redex) {
  const std::span<const Ref> elements = pools_[rule].draw();
  redex.rule = rule;
  redex.elements.assign(elements.begin(), elements.end());
  return !elements.empty();
}

void Subject::add_nodes(const Redex& redex, std::vector<Ref>& nodes) {
  const Ref* first = redex.elements.data();
  nodes.insert(nodes.end(), first, first + patterns_[redex.rule].rule->nodes.size());
}

void Subject::relocated(Ref element, bool is_edge) {
  pools_.touch(element, concerns::existence);
  if (is_edge) pools_.touch(graph_.ref(Net::twin(graph_.at(element))), concerns::existence);
}

strategy::Selection Subject::everything() const {
  Selection all;
  net_.for_each_node([&](const Atom* node) { all.nodes.push_back(graph_.ref(node)); });
  net_.for_each_edge([&](const Atom* end) { all.edges.push_back(net_.edge_ref(end)); });
  return all;
}

std::pair<Ref, Ref> Subject::ends(Ref edge) const {
  const Atom* end = graph_.at(edge);
  return {graph_.ref(net_.node_at(end)), graph_.ref(net_.node_at(Net::twin(end)))};
}

strategy::Selection Subject::with_property(const Selection& within, const Filter& filter) const {
  Selection found;
  if (filter.element == Element::edge) {
    for (const Ref edge : within.edges) {
      if (!passes(graph_.at(edge), filter)) continue;
      const auto [first, second] = ends(edge);
      found.edges.push_back(edge);
      found.nodes.insert(found.nodes.end(), {first, second});
    }
    return found;
  }
  for (const Ref node : within.nodes) {
    bool counts = filter.element == Element::node && passes(graph_.at(node), filter);
    if (filter.element == Element::port)
      net_.for_each_port(graph_.at(node),
                         [&](Port port) { counts = counts || passes(port, filter); });
    if (counts) found.nodes.push_back(node);
  }
  return found;
}

strategy::Selection Subject::neighbours(const Selection& of, const Filter& filter) const {
  Selection found;
  const auto follow = [&](Atom* end) {
    const Role wanted = filter.direction == Direction::out ? Role::source : Role::target;
    if ((filter.direction == Direction::any || Net::role(end) == wanted) &&
        (filter.element != Element::edge || passes(end, filter)))
      found.nodes.push_back(graph_.ref(net_.node_at(Net::twin(end))));
  };
  for (const Ref node : of.nodes) {
    if (filter.element == Element::node && !passes(graph_.at(node), filter)) continue;
    net_.for_each_port(graph_.at(node), [&](Port port) {
      if (filter.element != Element::port || passes(port, filter)) net_.for_each_end(port, follow);
    });
  }
  return found;
}

std::vector<std::uint32_t> Subject::canonical_code() {
  const Graph::Checkpoint named = graph_.checkpoint();
  net_.for_each_node([&](Atom* node) { net_.set_id(node, 0); });
  std::vector<std::uint32_t> code = strategy::Subject::canonical_code();
  graph_.undo(named);
  return code;
}

}  // namespace lumen::portgraph
