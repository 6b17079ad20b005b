// The link condition: each link has two ends.
#include <algorithm>
#include <unordered_map>
#include <utility>

#include "compile/rule_reader.hpp"

namespace lumen {
namespace {

struct Occurrences {
  std::vector<Mention> head;
  std::vector<Mention> body;
};

ItemId add_free_end(Template& side, const Mention& link) {
  const ItemId id =
      side.add({.kind = ItemKind::free, .arity = 1, .scope = link.scope, .node = link.node});
  side.join(side.items[id].first_port, link.where);
  return id;
}

std::string times(std::size_t count) {
  return count == 1 ? "only once" : std::to_string(count) + " times";
}

void report(const RuleReader& reader, const Occurrences& link) {
  std::vector<Mention> all = link.head;
  all.insert(all.end(), link.body.begin(), link.body.end());
  const syntax::NodeId culprit = all[std::min<std::size_t>(all.size() - 1, 2)].node;
  reader.error(culprit, "link " + reader.quoted(culprit) + " occurs " + times(all.size()) +
                            " in this rule; a link has two ends");
  if (all.size() > 2)
    reader.diagnostics.note(reader.tree[all[0].node].place,
                            "it first occurs here; to copy what it leads to, give it a type in "
                            "the guard, such as 'ground'");
}

/// A name that occurs twice in a cell is local to that cell, so it can serve again outside.
/// Joins such pairs, and leaves the other mentions of the name.
void join_local_pairs(Template& side, std::vector<Mention>& mentions) {
  // Inner cells have higher numbers.
  std::map<CellId, std::vector<Mention>, std::greater<>> by_cell;
  for (const Mention& link : mentions) by_cell[side.owner(link.where).cell].push_back(link);
  mentions.clear();
  for (auto& [cell, inside] : by_cell) {
    if (cell != home_cell && inside.size() == 1)
      by_cell[side.cells[cell].parent].push_back(inside[0]);
    else if (cell != home_cell && inside.size() == 2 && inside[0].scope == inside[1].scope)
      side.join(inside[0].where, inside[1].where);
    else
      mentions.insert(mentions.end(), inside.begin(), inside.end());
  }
  std::sort(mentions.begin(), mentions.end(), [&](const Mention& a, const Mention& b) {
    return side.place(a.node) < side.place(b.node);
  });
}

/// The links of a negation are its own, and may be free.
void resolve_negated(RuleReader& reader, std::vector<Mention>& head) {
  Rule& rule = reader.rule;
  std::map<ScopeId, Occurrences> negated;
  std::erase_if(head, [&](const Mention& link) {
    if (!rule.scopes[link.scope].is_negation()) return false;
    negated[link.scope].head.push_back(link);
    return true;
  });
  for (const auto& [scope, link] : negated) {
    if (link.head.size() == 1)
      add_free_end(rule.head, link.head[0]);
    else if (link.head.size() == 2)
      rule.head.join(link.head[0].where, link.head[1].where);
    else
      report(reader, link);
  }
}

}  // namespace

void resolve_links(RuleReader& reader) {
  Rule& rule = reader.rule;
  std::map<std::uint32_t, Occurrences> by_name;
  for (const Mention& link : rule.head.links)
    by_name[reader.tree[link.node].text].head.push_back(link);
  for (const Mention& link : rule.body.links)
    by_name[reader.tree[link.node].text].body.push_back(link);

  for (auto& [name, link] : by_name) {
    resolve_negated(reader, link.head);
    if (link.head.size() > 2) join_local_pairs(rule.head, link.head);
    if (link.body.size() > 2) join_local_pairs(rule.body, link.body);
    const std::size_t in_head = link.head.size();
    const std::size_t in_body = link.body.size();
    if (in_head == 1 && in_body == 1) {
      const ItemId from = add_free_end(rule.head, link.head[0]);
      const ItemId to = add_free_end(rule.body, link.body[0]);
      rule.head.items[from].index = to;
      rule.body.items[to].index = from;
    } else if (in_head == 1 && reader.role == RuleReader::Role::pattern) {
      add_free_end(rule.head, link.head[0]);
    } else if ((in_head == 0 || in_head == 2) && (in_body == 0 || in_body == 2)) {
      if (in_head == 2) rule.head.join(link.head[0].where, link.head[1].where);
      if (in_body == 2) rule.body.join(link.body[0].where, link.body[1].where);
    } else {
      report(reader, link);
    }
  }
}

void check_start_links(std::vector<StartGraph>& start, Diagnostics& diagnostics) {
  struct Count {
    std::uint32_t seen = 0;
    Place first;
  };
  std::unordered_map<std::string_view, Count> counts;
  for (StartGraph& graph : start) {
    std::map<std::uint32_t, std::vector<Mention>> by_name;
    for (const Mention& link : std::exchange(graph.process.links, {}))
      by_name[graph.process.node(link.node).text].push_back(link);
    for (auto& [name, mentions] : by_name) {
      if (mentions.size() > 2 || start.size() > 1) join_local_pairs(graph.process, mentions);
      graph.process.links.insert(graph.process.links.end(), mentions.begin(), mentions.end());
    }
    for (const Mention& link : graph.process.links) {
      const std::string_view name = graph.process.text(link.node);
      Count& count = counts[name];
      if (count.seen == 0) count.first = graph.process.place(link.node);
      if (++count.seen != 3) continue;
      diagnostics.error(graph.process.place(link.node),
                        "link '" + std::string(name) + "' occurs a third time; a link has two ends",
                        name.size());
      diagnostics.note(count.first, "it first occurs here", name.size());
    }
  }
  for (const auto& [name, count] : counts)
    if (count.seen == 1)
      diagnostics.error(count.first,
                        "link '" + std::string(name) + "' occurs only once; a link has two ends",
                        name.size());
}

}  // namespace lumen
