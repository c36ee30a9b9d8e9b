// The part of Plc that shows pulse counts to the outside between two scans. It leaves memory alone, so that
// what an interrupt routine reads does not depend on when somebody has looked.

#include "engine/plc.hpp"

namespace hashigo {

void Plc::peek_at_counts() {
  for (FastCounter& counter : state_.board.counters) counter.peek();
  state_.has_peeked_counts = !state_.board.counters.empty();
  for (PulseChannel& channel : state_.board.channels) {
    channel.peek();
    if (channel.peeked() != 0) state_.has_peeked_counts = true;
  }
}

std::map<Offset, std::int32_t> Plc::peeked_counts_in(Extent place) const {
  std::map<Offset, std::int32_t> counts;
  const auto is_in_place = [&](Offset count) {
    return count != nowhere && place.overlaps({count, sizeof(std::int32_t)});
  };
  for (const FastCounter& counter : state_.board.counters) {
    const Offset device = model().counters[static_cast<std::size_t>(counter.number())].value;
    if (counter.peeked() && is_in_place(device)) counts[device] = *counter.peeked();
  }
  for (const PulseChannel& channel : state_.board.channels) {
    if (channel.peeked() == 0) continue;
    for (const Offset device : channel.counts(model())) {
      if (!is_in_place(device)) continue;
      std::int32_t& count = counts.try_emplace(device, state_.memory.get<std::int32_t>(device)).first->second;
      count = static_cast<std::int32_t>(count + channel.peeked());
    }
  }
  return counts;
}

Number Plc::read_with_peeked_counts(const ValueRef& value) const {
  const auto counts = peeked_counts_in(value.extent());
  if (counts.empty()) return value.read(state_.memory);
  // A copy of its bytes, with room for a count that it has only a part of.
  const Offset start = std::min(value.offset, counts.begin()->first);
  const Offset end = std::max<Offset>(value.extent().end(), counts.rbegin()->first + sizeof(std::int32_t));
  Bytes bytes(state_.memory.at(start), state_.memory.at(start) + (end - start));
  for (const auto& [device, count] : counts) std::memcpy(&bytes[device - start], &count, sizeof count);
  ValueRef within = value;
  within.offset -= start;
  return within.read(bytes.data());
}

}  // namespace hashigo
