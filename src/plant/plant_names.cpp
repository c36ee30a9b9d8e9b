// The part of Plant that deals in names: of stations, terminals and values, and in messages.

#include <algorithm>
#include <set>

#include "plant/plant.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {

std::size_t Plant::find_station(std::string_view name) const {
  if (const auto found = numbers_.find(lower(name)); found != numbers_.end()) return found->second;
  std::vector<std::string> names;
  for (const Station& one : stations_) names.push_back(one.name);
  throw Problem("there is no PLC called {}: {}", name,
                names.front().empty() ? "only a project names its PLCs"
                : names.size() == 1   ? "this one is " + names.front()
                                      : suggest(name, names));
}

std::string Plant::full_name(std::size_t station, std::string_view name) const {
  return stations_.size() == 1 ? std::string(name) : fmt::format("{}/{}", stations_[station].name, name);
}

Diagnostic Plant::attributed(std::size_t station, Diagnostic diagnostic) const {
  if (stations_.size() > 1)
    diagnostic.message = fmt::format("{}: {}", stations_[station].name, diagnostic.message);
  return diagnostic;
}

std::string Plant::take_complaints(std::size_t station) {
  Plc& chosen = stations_[station].plc;
  std::string text;
  for (const Diagnostic& warning : chosen.take_warnings())
    text += attributed(station, warning).render() + '\n';
  std::set<std::string> seen;
  for (const Traffic& traffic : chosen.take_traffic()) {
    const std::string line = fmt::format("{}: {}\n", full_name(station, traffic.port), traffic.text);
    if (traffic.is_refusal && seen.insert(line).second) text += line;
  }
  if (const auto fault = chosen.fault()) text += attributed(station, *fault).render() + '\n';
  return text;
}

std::size_t Plant::station_of(std::string_view& name, Within within) const {
  if (const auto slash = name.find('/'); slash != std::string_view::npos)
    return find_station(std::exchange(name, name.substr(slash + 1)).substr(0, slash));
  if (within || stations_.size() == 1) return within.value_or(0);
  throw Problem("there are several PLCs, so say whose {} this is, as in {}", name, full_name(0, name));
}

Terminal Plant::terminal(std::string_view name, DeviceKind kind, Within within) const {
  const std::size_t index = station_of(name, within);
  if (within && index != *within) throw Problem("this must be a device of {}", stations_[*within].name);
  return {index, stations_[index].terminal(name, kind)};
}

Address Plant::device(std::string_view name, std::size_t station) const {
  if (station_of(name, station) != station)
    throw Problem("this must be a device of {}", stations_[station].name);
  return plc(station).model().address(name);
}

BusRef Plant::find_bus(std::string_view name) const {
  if (stations_.size() == 1) station_of(name, {});
  return buses_.find(name);
}

PlantValue Plant::resolve(std::string_view name, Within within) const {
  const std::size_t index = station_of(name, within);
  PlantValue value = stations_[index].resolve(name);
  value.station = index;
  value.name = full_name(index, value.name);
  return value;
}

std::optional<PlantValue> Plant::find_again(const PlantValue& value) const {
  if (!value.data_type) return value;
  try {
    const PlantValue found = resolve(value.name, value.station);
    return found.type == value.type && (!is_text(value.type) || found.bits >= value.bits)
               ? std::optional(found)
               : std::nullopt;
  } catch (const Problem&) {
    return std::nullopt;
  }
}

Assignment Plant::parse_assignment(std::string_view text, Within within) const {
  const auto equals = text.find('=');
  if (equals == std::string_view::npos)
    throw Problem("'{}' gives no value: write NAME=VALUE, such as X0=1", text);
  PlantValue target = resolve(trim(text.substr(0, equals)), within);
  target.require_writable();
  const Number value = target.parse(trim(text.substr(equals + 1)));
  return {std::move(target), value};
}

std::optional<Assignment> Plant::set(std::string_view text, Within within) {
  const auto at = text.find('@', text.find_last_of("'\"") + 1);
  Assignment assignment = parse_assignment(text.substr(0, at), within);
  if (at == std::string_view::npos) {
    write(assignment);
    return assignment;
  }
  scheduled_.emplace(parse_duration(trim(text.substr(at + 1))), std::move(assignment));
  return std::nullopt;
}

}  // namespace hashigo
