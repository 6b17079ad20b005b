#include "engine/indexes.hpp"

#include <algorithm>

#include "engine/ops_schedule.hpp"

namespace lumen {

Indexes::Indexes(Machine& machine, std::uint32_t count)
    : machine_(machine),
      marks_(machine.graph),
      indexes_(count),
      tails_(count, std::vector<std::uint32_t>(1)),
      is_growing_(count, true) {
  for (std::uint32_t i = 0; i < count; ++i) indexes_[i].tails = tails_[i].data();
  machine.indexes = indexes_.data();
  machine.entries = entries_.data();
}

void Indexes::grow(std::uint32_t number) {
  const Index& index = indexes_[number];
  if (index.count >= index.mask) {
    const std::size_t size = tails_[number].size();
    rebuild(number, is_growing_[number] ? std::max<std::size_t>(64, size * 4) : size);
    is_growing_[number] = index.count > size / 2;
    if (index.count > index.mask / 2) rebuild(number, tails_[number].size() * 4);
  }
  if (machine_.free_entry != 0) return;
  entries_.add_batch(machine_.free_entry);
  machine_.entries = entries_.data();
}

void Indexes::degrade(std::uint32_t number) {
  if (std::exchange(indexes_[number].key_mask, 0) != 0) rebuild(number, tails_[number].size());
}

void Indexes::rebuild(std::uint32_t number, std::size_t size) {
  Index& index = indexes_[number];
  const std::vector<std::uint32_t> old =
      std::exchange(tails_[number], std::vector<std::uint32_t>(size));
  index = {tails_[number].data(), static_cast<std::uint32_t>(size - 1), 0, index.key_mask};
  for (const std::uint32_t tail : old) {
    if (tail == 0) continue;
    const MarksInUse in_use(marks_);
    last_kept_.clear();
    std::uint32_t next = entries_[tail].next;
    for (std::uint32_t at = 0; at != tail;) {
      at = std::exchange(next, entries_[next].next);
      IndexEntry& entry = entries_[at];
      entry.key &= index.key_mask;
      Atom* element = machine_.graph.at(entry.element);
      const IndexEntry* kept =
          Marks::has(element) ? &entries_[last_kept_[Marks::number(element)]] : nullptr;
      if (element->stamp != entry.stamp ||
          (element->functor == functors::dead && entry.element != 0) ||
          (kept != nullptr && kept->home == entry.home && kept->key == entry.key)) {
        entry.next = std::exchange(machine_.free_entry, at);
        continue;
      }
      if (kept != nullptr) {
        last_kept_[Marks::number(element)] = at;
      } else if (at != tail) {
        marks_.add(element);
        last_kept_.push_back(at);
      }
      op::append_entry(entries_.data(), *index.chain(entry.home, entry.key), at);
      ++index.count;
    }
  }
}

}  // namespace lumen
