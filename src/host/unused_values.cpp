#include "host/unused_values.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// Names the first few of many values.
class ValueList {
 public:
  void add(const LatchedArea& area, int index) {
    constexpr std::size_t most_named = 5;
    if (++count_ <= most_named) named_.push_back(area.name_of(index) + '=' + area.text_of(index));
  }

  bool is_empty() const { return count_ == 0; }
  std::string text() const {
    const std::size_t more = count_ - named_.size();
    return joined(named_, ", ") + (more == 0 ? "" : fmt::format(" and {} more", more));
  }

 private:
  std::vector<std::string> named_;
  std::size_t count_ = 0;
};

/// A variable's 0 counts, since its initial value may be another. An instruction that has gone takes its edge
/// memory along.
bool is_worth_keeping(const LatchedArea& area) {
  return area.is_variable || (!area.name.shown.starts_with(edge_name_prefix) &&
                              std::ranges::any_of(area.data, [](std::uint8_t byte) { return byte != 0; }));
}

Latches marked_as_unused(Latches areas) {
  std::erase_if(areas, [](const LatchedArea& area) { return !is_worth_keeping(area); });
  for (LatchedArea& area : areas) area.is_unused = true;
  return areas;
}

bool have_one_value(const LatchedArea& a, const LatchedArea& b, int index) {
  return a.text_of(index) == b.text_of(index);
}

/// The variables of `wanted` that have another value in `found`, which has the same areas.
std::string list_differing(const Latches& wanted, const Latches& found) {
  ValueList list;
  for (std::size_t area = 0; area < wanted.size(); ++area) {
    if (!wanted[area].is_variable || wanted[area].data == found[area].data) continue;
    for (int i = 0; i < wanted[area].count(); ++i) {
      if (!have_one_value(wanted[area], found[area], i)) list.add(wanted[area], i);
    }
  }
  return list.text();
}

}  // namespace

std::string list_unused(const Latches& latches) {
  ValueList list;
  for (const LatchedArea& area : latches) {
    for (int i = 0; area.is_unused && i < area.count(); ++i) {
      if (!area.is_zero(i)) list.add(area, i);
    }
  }
  return list.text();
}

UnusedValues::Warnings UnusedValues::restore(Plc& plc, Latches stored) {
  const auto used = std::ranges::stable_partition(stored, &LatchedArea::is_unused).begin();
  areas_.assign(std::make_move_iterator(stored.begin()), std::make_move_iterator(used));
  stored.erase(stored.begin(), used);

  Latches latches = latches_of(plc);
  const AreaPairs pairs = pair_areas(stored, latches);
  Latches left = marked_as_unused(copy_latches(stored, latches, pairs));
  Warnings warnings = bring_back(plc, latches, pairs);
  restore_latches(plc, latches);
  keep(std::move(left));
  if (const std::string unused = list_unused(areas_); !unused.empty()) {
    warnings.push_back(fmt::format(
        "this program has no latched place that fits {}: such values are kept in the file, and come "
        "back when their place does; 'hashigo state FILE --clear-unused' removes them",
        unused));
  }
  return warnings;
}

UnusedValues::Warnings UnusedValues::follow_change(Plc& plc, const Latches& before) {
  Latches latches = latches_of(plc);
  const AreaPairs pairs = pair_areas(before, latches);
  Latches trial = latches;
  Latches left = marked_as_unused(copy_latches(before, trial, pairs));
  const std::string overwritten = list_differing(trial, latches);
  Warnings warnings = bring_back(plc, latches, pairs);
  if (!overwritten.empty())
    warnings.push_back(
        fmt::format("another variable now lies on the same devices, and has overwritten {}", overwritten));
  restore_retained_variables(plc, latches);
  if (const std::string unused = list_unused(left); !unused.empty()) {
    warnings.push_back(fmt::format(
        "the changed program has no retained variable that fits {}: such values are kept, and come "
        "back when their variable does",
        unused));
  }
  keep(std::move(left));
  return warnings;
}

UnusedValues::Warnings UnusedValues::bring_back(const Plc& plc, Latches& latches, const AreaPairs& pairs) {
  if (areas_.empty()) return {};
  std::vector<bool> is_taken(latches.size());
  for (const auto& areas : pairs) {
    for (const std::size_t area : areas) is_taken[area] = true;
  }
  const Latches initial = initial_latches_of(plc);
  Latches offered = initial;
  ValueList outdated;
  const auto take = [&](const LatchedArea& from, int index, std::size_t area, int place) {
    LatchedArea& own = latches[area];
    if (!carry_value(from.encoding, from.at(index), own.encoding, offered[area].at(place))) return false;
    if (have_one_value(own, initial[area], place)) {
      std::copy_n(offered[area].at(place), own.encoding.width, own.at(place));
    } else if (!have_one_value(own, offered[area], place) && !from.is_zero(index)) {
      outdated.add(from, index);
    }
    return true;
  };
  areas_ = offer_latches(areas_, latches, pair_areas(areas_, latches, is_taken), take);
  if (outdated.is_empty()) return {};
  return {fmt::format("the kept {} will not come back, since the program has newer values there",
                      outdated.text())};
}

void UnusedValues::keep(Latches left) {
  areas_.insert(areas_.begin(), std::make_move_iterator(left.begin()), std::make_move_iterator(left.end()));
}

void UnusedValues::follow_reset(void (Plc::*reset)()) {
  if (reset == &Plc::origin_reset) areas_.clear();
  if (reset == &Plc::cold_reset)
    std::erase_if(areas_, [](const LatchedArea& area) { return !area.is_persistent; });
}

Latches UnusedValues::with_latches_of(const Plc& plc) const {
  Latches latches = latches_of(plc);
  // A reader that knows of no unused values takes the last of two that have one name.
  latches.insert(latches.begin(), areas_.begin(), areas_.end());
  return latches;
}

}  // namespace hashigo
