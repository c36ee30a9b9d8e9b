#include "scenario/stored_values.hpp"

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// Which value of the area has that name, if one has.
std::optional<int> index_in(const LatchedArea& area, std::string_view name) {
  const std::size_t mark = area.name.shown.find_first_of("#@");
  std::int64_t index = 0;
  if (mark != std::string::npos) {
    if (name.size() < area.name.shown.size()) return std::nullopt;
    const std::string_view digits = name.substr(mark, name.size() - area.name.shown.size() + 1);
    const auto number = parse_integer(digits, area.name.shown[mark] == '@' ? 8 : 10);
    if (!number || *number < area.first || *number >= std::int64_t{area.first} + area.count())
      return std::nullopt;
    index = *number - area.first;
  }
  const auto found = static_cast<int>(index);
  return upper(area.name_of(found)) == upper(name) ? std::optional(found) : std::nullopt;
}

}  // namespace

StoredValues::StoredValues(const Plant& plant, const std::vector<std::string_view>& clauses) {
  std::map<std::size_t, Latches> known;
  for (const std::string_view clause : clauses) {
    const std::size_t equals = clause.find('=');
    if (equals == std::string_view::npos)
      throw Problem("'{}' gives no value: write NAME=VALUE, such as flash[0]=5", clause);
    std::string_view name = trim(clause.substr(0, equals));
    const std::size_t station = plant.station_of(name, {});
    if (!known.contains(station)) known[station] = latches_of(plant.plc(station));
    const Latches& areas = known[station];
    std::optional<int> index;
    const auto area = std::ranges::find_if(
        areas, [&](const LatchedArea& one) { return (index = index_in(one, name)).has_value(); });
    if (!index)
      throw Problem("a state file holds no value called {}: for a value that is not latched, use 'set'",
                    name);
    ValueRef value = area->value(*index);
    value.name = name;
    values_[station].push_back({static_cast<std::size_t>(area - areas.begin()), *index,
                                value.parse(trim(clause.substr(equals + 1)))});
  }
}

void StoredValues::restore(Plant& plant) const {
  for (const auto& [station, values] : values_) {
    Plc& plc = plant.plc(station);
    if (!plc.state().is_first_scan)
      throw Problem(
          "a PLC takes stored values only before its first scan: put 'power-cycle' before this line");
    Latches latches = latches_of(plc);
    for (const Value& value : values) latches[value.area].set(value.index, value.number);
    restore_latches(plc, latches);
  }
}

}  // namespace hashigo
