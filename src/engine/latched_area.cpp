#include "engine/latched_area.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "text/spelling.hpp"

namespace hashigo {
namespace {

std::string whole_name(const VariableName& name) { return upper(name.shown + ' ' + name.listed); }

/// The different names of some areas. Several have one name where a row has gaps, or has come from a file.
struct AreaNames {
  void add(const VariableName& name, std::size_t area) {
    const auto [entry, is_new] = positions.try_emplace(whole_name(name), names.size());
    if (is_new) {
      names.push_back(name);
      areas.emplace_back();
    }
    areas[entry->second].push_back(area);
  }

  std::unordered_map<std::string, std::size_t> positions;
  std::vector<VariableName> names;
  std::vector<std::vector<std::size_t>> areas;
};

/// Adds one value to the last area, if that has the ones just before it.
void leave_over(const LatchedArea& from, int index, bool follows, Latches& left) {
  if (!follows) {
    left.push_back({from.name,
                    from.first + index,
                    from.encoding,
                    {},
                    from.is_variable,
                    from.is_persistent,
                    from.is_unused});
  }
  left.back().data.insert(left.back().data.end(), from.at(index), from.at(index) + from.encoding.width);
}

}  // namespace

std::string LatchedArea::name_of(int index) const {
  const std::string& text = name.shown;
  const auto mark = text.find_first_of("#@");
  if (mark == std::string::npos) return text;
  return text.substr(0, mark) +
         (text[mark] == '@' ? fmt::format("{:o}", first + index) : std::to_string(first + index)) +
         text.substr(mark + 1);
}

bool LatchedArea::is_zero(int index) const {
  return std::all_of(at(index), at(index) + size_of(encoding.type),
                     [](std::uint8_t byte) { return byte == 0; });
}

bool LatchedArea::has_shape_of(const LatchedArea& other) const {
  return name == other.name && first == other.first && encoding == other.encoding &&
         data.size() == other.data.size() && is_variable == other.is_variable &&
         is_persistent == other.is_persistent && is_unused == other.is_unused;
}

AreaPairs pair_areas(const Latches& source, const Latches& target, const std::vector<bool>& is_taken) {
  AreaNames free;
  std::unordered_multimap<std::string, std::size_t> taken;
  for (std::size_t i = 0; i < target.size(); ++i) {
    if (is_taken.empty() || !is_taken[i]) {
      free.add(target[i].name, i);
    } else {
      taken.emplace(upper(target[i].name.shown), i);
    }
  }
  AreaPairs pairs(source.size());
  AreaNames seeking;
  for (std::size_t i = 0; i < source.size(); ++i) {
    const VariableName& name = source[i].name;
    for (auto [own, end] = taken.equal_range(upper(name.shown)); own != end; ++own) {
      if (name.listed.empty() || upper(name.listed) == upper(target[own->second].name.listed))
        pairs[i].push_back(own->second);
    }
    if (pairs[i].empty()) seeking.add(name, i);
  }
  const auto successors = pair_names(seeking.names, free.names);
  for (std::size_t i = 0; i < successors.size(); ++i) {
    if (!successors[i]) continue;
    for (const std::size_t area : seeking.areas[i]) pairs[area] = free.areas[*successors[i]];
  }
  return pairs;
}

Latches offer_latches(const Latches& source, const Latches& target, const AreaPairs& pairs,
                      const TakeLatch& take) {
  Latches left;
  for (std::size_t position = 0; position < source.size(); ++position) {
    const LatchedArea& from = source[position];
    bool was_left = false;
    for (int i = 0; i < from.count(); ++i) {
      const bool is_left = std::ranges::none_of(pairs[position], [&](std::size_t area) {
        const std::int64_t place = std::int64_t{from.first} + i - target[area].first;
        return place >= 0 && place < target[area].count() && take(from, i, area, static_cast<int>(place));
      });
      if (is_left) leave_over(from, i, was_left, left);
      // It must be found again under the name that its variable has now.
      if (is_left && !was_left && !pairs[position].empty())
        left.back().name = target[pairs[position].front()].name;
      was_left = is_left;
    }
  }
  return left;
}

Latches copy_latches(const Latches& source, Latches& target, const AreaPairs& pairs) {
  return offer_latches(
      source, target, pairs, [&](const LatchedArea& from, int index, std::size_t area, int place) {
        return carry_value(from.encoding, from.at(index), target[area].encoding, target[area].at(place));
      });
}

}  // namespace hashigo
