#include "plant/change_finder.hpp"

#include <algorithm>

namespace hashigo {
namespace {

constexpr Offset block_size = 1024;

const Memory& memory_of(const Plant& plant, std::size_t station, bool is_outside) {
  const Station& own = plant.stations()[station];
  return is_outside ? own.outside_memory() : own.plc.state().memory;
}

}  // namespace

void ChangeFinder::add(const Plant& plant, const PlantValue& value, std::size_t key) {
  const Memory& memory = memory_of(plant, value.station, value.is_outside);
  const Extent extent = value.extent();
  for (Offset number = extent.offset / block_size; number * block_size < extent.end(); ++number) {
    const Offset first = std::max(extent.offset, number * block_size);
    const Offset end = std::min(extent.end(), (number + 1) * block_size);
    Block& block = blocks_[{value.station, value.is_outside, number}];
    if (block.keys.empty()) block.used = {first, 0};
    if (end > block.used.end())
      block.seen.insert(block.seen.end(), memory.at(block.used.end()), memory.at(end));
    if (first < block.used.offset) {
      block.seen.insert(block.seen.begin(), memory.at(first), memory.at(block.used.offset));
      block.used.offset = first;
    }
    block.used.size = static_cast<Offset>(block.seen.size());
    block.keys[{first, end}].push_back(key);
  }
  added_.push_back(key);
}

const std::vector<std::size_t>& ChangeFinder::take_changed(const Plant& plant) {
  changed_.swap(added_);
  added_.clear();
  for (auto& [place, block] : blocks_) {
    const Memory& memory = memory_of(plant, std::get<0>(place), std::get<1>(place));
    if (std::memcmp(block.seen.data(), memory.at(block.used.offset), block.used.size) == 0) continue;
    for (const auto& [bytes, keys] : block.keys) {
      const auto [first, end] = bytes;
      if (std::memcmp(&block.seen[first - block.used.offset], memory.at(first), end - first) != 0)
        changed_.insert(changed_.end(), keys.begin(), keys.end());
    }
    std::memcpy(block.seen.data(), memory.at(block.used.offset), block.used.size);
  }
  std::ranges::sort(changed_);
  changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
  return changed_;
}

}  // namespace hashigo
