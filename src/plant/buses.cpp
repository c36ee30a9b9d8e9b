#include "plant/buses.hpp"

#include <algorithm>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// No scenario file is long enough to expect more.
constexpr std::size_t most_arrived = std::size_t{32} << 20U;

}  // namespace

std::size_t Buses::add_bus(std::string name, std::optional<LineFormat> format) {
  if (!name.empty()) named_buses_.emplace(lower(name), buses_.size());
  buses_.push_back({std::move(name), format});
  return buses_.size() - 1;
}

void Buses::attach(std::size_t station, std::size_t port, std::string name, std::optional<std::size_t> bus) {
  const std::size_t index = bus ? *bus : add_bus("", std::nullopt);
  places_.resize(std::max(places_.size(), station + 1));
  places_[station].push_back({index, buses_[index].members.size()});
  named_ports_.emplace(lower(name), places_[station].back());
  buses_[index].members.push_back({station, port, std::move(name)});
}

std::optional<std::size_t> Buses::find_named(std::string_view name) const {
  const auto found = named_buses_.find(lower(name));
  return found == named_buses_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> Buses::bus_names() const {
  std::vector<std::string> names;
  for (const Bus& bus : buses_) {
    if (!bus.name.empty()) names.push_back(bus.name);
  }
  return names;
}

BusRef Buses::find(std::string_view name) const {
  if (const auto bus = find_named(name)) return {*bus};
  std::string wanted = lower(name);
  const auto slash = wanted.find('/');
  std::replace(wanted.begin() + static_cast<std::ptrdiff_t>(slash + 1), wanted.end(), '-', '_');
  if (const auto found = named_ports_.find(wanted); found != named_ports_.end()) return found->second;
  std::vector<std::string> names = bus_names();
  for (const auto& places : places_) {
    for (const BusRef place : places) names.push_back(buses_[place.bus].members[*place.member].name);
  }
  if (names.empty()) throw Problem("there is no serial port here, so none is called {}", name);
  throw Problem("there is no bus or port called {}: {}", name, suggest(name, names));
}

void Buses::tap_like(const Buses& other, std::span<Station> others, std::span<Station> stations) {
  for (std::size_t bus = 0; bus < buses_.size(); ++bus) {
    if (!other.buses_[bus].is_tapped) continue;
    tap(bus);
    for (const Member& member : buses_[bus].members) {
      Plc& plc = stations[member.station].plc;
      if (has_project_ports(plc.model()))
        plc.uart(member.port).format = others[member.station].plc.uart(member.port).format;
    }
  }
}

LineFormat Buses::format(std::size_t bus, std::span<Station> stations) const {
  const auto& members = buses_[bus].members;
  if (buses_[bus].format || members.empty()) return buses_[bus].format.value_or(LineFormat{});
  return stations[members.front().station].plc.uart(members.front().port).format;
}

void Buses::deliver(Bus& bus, const Burst& burst, std::optional<std::size_t> sender,
                    std::span<Station> stations) {
  bus.busy_until = std::max(bus.busy_until, burst.end());
  bus.last_sender = sender;
  for (std::size_t i = 0; i < bus.members.size(); ++i) {
    const Member& member = bus.members[i];
    if (i != sender && !member.is_cut) stations[member.station].plc.uart(member.port).reception.expect(burst);
  }
}

void Buses::carry(std::size_t station, std::span<Station> stations) {
  if (station >= places_.size()) return;
  for (const BusRef place : places_[station]) {
    Bus& bus = buses_[place.bus];
    const Member& member = bus.members[*place.member];
    Uart& uart = stations[station].plc.uart(member.port);
    const Duration now = stations[station].plc.now();
    if (uart.take_break() && bus.last_sender == place.member) silence(bus, now, stations);
    if (!uart.has_sent()) continue;
    for (Burst& burst : uart.take_sent()) {
      if (bus.is_cut || member.is_cut) continue;
      deliver(bus, burst, place.member, stations);
      if (bus.listener) {
        collect(bus, now);
        bus.listener->reception.expect(burst);
      }
      if (bus.is_tapped) bus.heard.push_back({station, std::move(burst)});
    }
  }
}

Duration Buses::send(std::size_t bus, Bytes bytes, bool read_only, Duration now,
                     std::span<Station> stations) {
  Bus& chosen = buses_[bus];
  const Burst burst{.start = std::max(now, chosen.busy_until),
                    .format = format(bus, stations),
                    .bytes = std::move(bytes),
                    .fits_any = !chosen.format,
                    .read_only = read_only};
  if (!chosen.is_cut) deliver(chosen, burst, std::nullopt, stations);
  return burst.end();
}

void Buses::set_cut(BusRef place, bool is_cut, Duration now, std::span<Station> stations) {
  Bus& bus = buses_[place.bus];
  (place.member ? bus.members[*place.member].is_cut : bus.is_cut) = is_cut;
  if (!is_cut) return;
  if (!place.member || place.member == bus.last_sender) return silence(bus, now, stations);
  const Member& member = bus.members[*place.member];
  stations[member.station].plc.uart(member.port).reception.cut(now);
}

void Buses::silence(Bus& bus, Duration now, std::span<Station> stations) {
  for (const Member& member : bus.members) stations[member.station].plc.uart(member.port).reception.cut(now);
  if (bus.listener) bus.listener->reception.cut(now);
  bus.busy_until = std::min(bus.busy_until, now);
}

void Buses::listen(std::size_t bus) {
  if (!buses_[bus].listener) buses_[bus].listener.emplace();
}

std::size_t Buses::collect(Bus& bus, Duration now) {
  if (!bus.listener) return 0;
  auto& [reception, arrived] = *bus.listener;
  while (const auto character = reception.take(now, std::nullopt)) {
    if (arrived.size() < most_arrived) arrived.push_back(character->value);
  }
  return arrived.size();
}

Bytes Buses::take_arrived(std::size_t bus, std::size_t count, Duration now) {
  Bus& chosen = buses_[bus];
  Bytes bytes(std::min(count, collect(chosen, now)));
  if (!chosen.listener) return bytes;
  auto& arrived = chosen.listener->arrived;
  std::copy_n(arrived.begin(), bytes.size(), bytes.begin());
  arrived.erase(arrived.begin(), arrived.begin() + std::ssize(bytes));
  return bytes;
}

}  // namespace hashigo
