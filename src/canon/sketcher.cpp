#include "canon/sketcher.hpp"

#include <algorithm>

namespace lumen::canon {

void Sketcher::start() {
  base_ += std::max(most_vertices_, static_cast<std::uint32_t>(sketch_.vertices.size()));
  most_vertices_ = 0;
  if (base_ > UINT32_MAX / 4) {
    std::ranges::fill(indexes_, 0);
    base_ = 1;
  }
  const std::size_t blocks = graph_.arena().top() / header_words + 1;
  if (indexes_.size() < blocks) indexes_.resize(blocks + 64);
  sketch_.vertices.clear();
  sketch_.ports.clear();
  sketch_.texts.clear();
  entries_.clear();
  mentions_.clear();
}

[[gnu::always_inline]] inline std::uint32_t Sketcher::add_vertex() {
  sketch_.vertices.emplace_back();
  return static_cast<std::uint32_t>(sketch_.vertices.size() - 1);
}

void Sketcher::add_cell(const Cell* cell) {
  indexes_[graph_.ref(cell) / header_words] = base_ + add_history();
}

std::uint32_t Sketcher::add_history() {
  const std::uint32_t index = add_vertex();
  sketch_.vertices[index].functor = roles::cell;
  return index;
}

void Sketcher::add_mention(const HistoryEntry& entry, std::uint32_t history) {
  for (const Ref hyperlink : entry.hyperlinks)
    mentions_.emplace_back(hyperlink, static_cast<std::uint32_t>(entries_.size()));
  entries_.push_back({&entry, history, false});
  mentions_sorted_ = false;
}

Sketcher::Molecule Sketcher::next_molecule() const {
  return {static_cast<std::uint32_t>(sketch_.vertices.size()),
          static_cast<std::uint32_t>(sketch_.ports.size())};
}

[[gnu::always_inline]] inline std::uint32_t Sketcher::visit(const Atom* atom) {
  std::uint32_t& entry = indexes_[graph_.ref(atom) / header_words];
  if (entry < base_) {
    entry = base_ + add_vertex();
    waiting_.emplace_back(atom, entry - base_);
  }
  return entry - base_;
}

[[gnu::always_inline]] inline void Sketcher::describe_atom(const Atom* atom, std::uint32_t index) {
  std::vector<Port>& ports = sketch_.ports;
  const auto first_port = static_cast<std::uint32_t>(ports.size());
  const bool can_hold = !is_data(atom->functor);
  std::uint64_t colour = mix(0, atom->functor);
  for (const Word word : std::span(atom->ports(), atom->arity)) {
    const Atom* far = atom_of(word);
    if (is_unboxed(word) ||
        (far->functor == functors::integer && can_hold && far->home == atom->home)) {
      const auto value = static_cast<std::uint64_t>(integer_value(word));
      ports.push_back({value, absent, Port::Kind::integer});
      colour = mix(colour, ~value);
    } else if (far->functor == functors::occurrence && can_hold && far->home == atom->home) {
      colour = mix(colour, add_hyperlink_port(graph_.hyperlink_of(far)));
    } else {
      ports.push_back({port_of(word), visit(far), Port::Kind::link});
      colour = mix(colour, std::uint64_t{far->functor} << 16 | port_of(word));
    }
  }
  if (atom->functor == functors::occurrence)
    colour = mix(colour, add_hyperlink_port(graph_.hyperlink_of(atom)));
  Vertex& vertex = sketch_.vertices[index];
  vertex.functor = atom->functor;
  vertex.colour = colour;
  vertex.home = vertex_of(atom->home);
  vertex.first_port = first_port;
  vertex.port_count = static_cast<std::uint32_t>(ports.size()) - first_port;
  if (!can_hold) describe_datum(atom, vertex);
}

Sketcher::Molecule Sketcher::add_molecule(const Atom* atom) {
  Molecule molecule = next_molecule();
  waiting_.clear();
  visit(atom);
  for (std::size_t next = 0; next < waiting_.size();) {
    const auto [element, index] = waiting_[next++];
    if (element->functor == functors::hyperlink) {
      describe_hyperlink(static_cast<const Hyperlink*>(element), index, molecule);
      continue;
    }
    describe_atom(element, index);
    if (element->home == atom->home) continue;
    molecule.spans_cells = true;
    if (sketch_.vertices[index].home == absent) {
      molecule.escapes = true;
      break;
    }
  }
  return molecule;
}

Sketcher::Molecule Sketcher::add_molecule(const HistoryEntry& entry) {
  const Molecule molecule = next_molecule();
  add_entry(entry, absent);
  return molecule;
}

void Sketcher::drop(const Molecule& molecule) {
  most_vertices_ = std::max(most_vertices_, static_cast<std::uint32_t>(sketch_.vertices.size()));
  sketch_.vertices.erase(sketch_.vertices.begin() + molecule.first, sketch_.vertices.end());
  sketch_.ports.erase(sketch_.ports.begin() + molecule.first_port, sketch_.ports.end());
}

void Sketcher::describe_datum(const Atom* atom, Vertex& vertex) {
  if (has_text(atom->functor)) {
    vertex.value = static_cast<const Blob*>(atom)->object_class;
    vertex.text = static_cast<std::uint32_t>(sketch_.texts.size());
    sketch_.texts.push_back(graph_.bytes(atom));
    vertex.colour = mix(vertex.colour, hash_text(sketch_.texts.back()));
  } else if (has_value(atom->functor)) {
    vertex.value = static_cast<const Number*>(atom)->bits;
  }
  vertex.colour = mix(vertex.colour, scatter(vertex.value));
}

/// Returns the hyperlink's colour.
std::uint64_t Sketcher::add_hyperlink_port(const Hyperlink* hyperlink) {
  sketch_.ports.push_back({0, visit(hyperlink), Port::Kind::hyperlink});
  return mix(hyperlink->attribute, hyperlink->count);
}

void Sketcher::describe_hyperlink(const Hyperlink* hyperlink, std::uint32_t index,
                                  Molecule& molecule) {
  molecule.has_hyperlink = true;
  Vertex& vertex = sketch_.vertices[index];
  vertex.functor = roles::hyperlink;
  vertex.value = hyperlink->attribute;
  vertex.colour = mix(hyperlink->attribute, hyperlink->count);
  graph_.for_each_occurrence(hyperlink, [&](const Atom* occurrence) {
    visit(is_held(occurrence) ? atom_of(occurrence->ports()[0]) : occurrence);
  });
  if (mentions_.empty()) return;
  if (!std::exchange(mentions_sorted_, true)) std::ranges::sort(mentions_);
  const Ref block = graph_.ref(hyperlink);
  for (auto next = std::ranges::lower_bound(mentions_, std::pair(block, 0U));
       next != mentions_.end() && next->first == block; ++next) {
    Entry& entry = entries_[next->second];
    if (!std::exchange(entry.is_sketched, true)) add_entry(*entry.entry, entry.history);
    molecule.spans_cells = true;
  }
}

void Sketcher::add_entry(const HistoryEntry& entry, std::uint32_t history) {
  const Vertex vertex{.colour = hash_text(entry.code),
                      .functor = roles::entry,
                      .home = history,
                      .first_port = static_cast<std::uint32_t>(sketch_.ports.size()),
                      .port_count = static_cast<std::uint32_t>(entry.hyperlinks.size()),
                      .text = static_cast<std::uint32_t>(sketch_.texts.size())};
  sketch_.vertices.push_back(vertex);
  sketch_.texts.emplace_back(entry.code);
  for (const Ref hyperlink : entry.hyperlinks) add_hyperlink_port(graph_.at<Hyperlink>(hyperlink));
}

}  // namespace lumen::canon
