// The RS-485 buses of a plant. Every serial port is on one: a named bus, or one of its own.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "plant/station.hpp"

namespace hashigo {

/// A bus, or one port's place on it.
struct BusRef {
  std::size_t bus = 0;
  std::optional<std::size_t> member{};
};

/// What a PLC has put on a bus.
struct Heard {
  std::size_t station = 0;
  Burst burst;
};

class Buses {
 public:
  /// `format` is that of whatever on it is not set up by a program.
  std::size_t add_bus(std::string name, std::optional<LineFormat> format);
  /// `name` is the port's, as a user writes it. With no `bus`, it gets one of its own.
  void attach(std::size_t station, std::size_t port, std::string name, std::optional<std::size_t> bus);

  /// By the name of a bus or of a port. Throws Problem.
  BusRef find(std::string_view name) const;
  std::optional<std::size_t> find_named(std::string_view name) const;
  std::vector<std::string> bus_names() const;
  std::optional<LineFormat> given_format(std::size_t bus) const { return buses_[bus].format; }
  /// The bus's own, or else that of its first port.
  LineFormat format(std::size_t bus, std::span<Station> stations) const;

  /// Takes what a station has begun to send to the other ports.
  void carry(std::size_t station, std::span<Station> stations);
  /// From outside the plant. It waits until the bus is free. Returns when it will have arrived.
  Duration send(std::size_t bus, Bytes bytes, bool read_only, Duration now, std::span<Station> stations);
  Duration busy_until(std::size_t bus) const { return buses_[bus].busy_until; }
  void set_cut(BusRef place, bool is_cut, Duration now, std::span<Station> stations);

  /// From now on it keeps each burst that a PLC begins, until that is taken.
  void tap(std::size_t bus) { buses_[bus].is_tapped = true; }
  /// Taps the same buses as `other`, whose plant has the same ports. A port that a project sets up takes the
  /// format that its real line has.
  void tap_like(const Buses& other, std::span<Station> others, std::span<Station> stations);
  std::vector<Heard> take_heard(std::size_t bus) { return std::exchange(buses_[bus].heard, {}); }
  /// From now on it collects the PLCs' bytes as they arrive, as many as a scenario could ask for.
  void listen(std::size_t bus);
  std::size_t count_arrived(std::size_t bus, Duration now) { return collect(buses_[bus], now); }
  /// The first of them, up to `count`.
  Bytes take_arrived(std::size_t bus, std::size_t count, Duration now);

 private:
  struct Member {
    std::size_t station = 0;
    std::size_t port = 0;
    std::string name;
    bool is_cut = false;
  };

  struct Listener {
    Reception reception;
    std::deque<std::uint8_t> arrived;
  };

  struct Bus {
    /// Empty for a port's own.
    std::string name;
    std::optional<LineFormat> format;
    std::vector<Member> members{};
    bool is_cut = false;
    Duration busy_until{};
    std::optional<std::size_t> last_sender{};
    bool is_tapped = false;
    std::vector<Heard> heard{};
    std::optional<Listener> listener{};
  };

  /// Returns how many bytes the listener then has.
  static std::size_t collect(Bus& bus, Duration now);
  /// What has not arrived by now never will.
  static void silence(Bus& bus, Duration now, std::span<Station> stations);
  static void deliver(Bus& bus, const Burst& burst, std::optional<std::size_t> sender,
                      std::span<Station> stations);

  std::vector<Bus> buses_;
  /// Buses and ports by name, in lower case.
  std::map<std::string, std::size_t> named_buses_;
  std::map<std::string, BusRef> named_ports_;
  /// By station, the places of its ports.
  std::vector<std::vector<BusRef>> places_;
};

}  // namespace hashigo
