// Finds which of many values have changed, without reading each of them after every scan.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "plant/plant.hpp"

namespace hashigo {

/// It keeps a copy of the memory that the values lie in, and compares that a block at a time. A change of
/// program moves variables, so it needs a new one.
class ChangeFinder {
 public:
  /// `key` is the caller's name for it. Several values may have the same.
  void add(const Plant& plant, const PlantValue& value, std::size_t key);
  /// The keys, in rising order, of the values that are new or whose bytes have changed since the last call.
  const std::vector<std::size_t>& take_changed(const Plant& plant);

 private:
  struct Block {
    /// The part of the block that its values lie in, and the bytes of that at the last call.
    Extent used;
    Bytes seen;
    /// By the first byte of a value and the one after its last.
    std::map<std::pair<Offset, Offset>, std::vector<std::size_t>> keys;
  };

  /// By station, whether it lies outside the PLC, and its number in that memory.
  std::map<std::tuple<std::size_t, bool, Offset>, Block> blocks_;
  std::vector<std::size_t> added_;
  std::vector<std::size_t> changed_;
};

}  // namespace hashigo
