// PLCs and the world around them, all on one clock: wires, pulse sources, buses and Ethernet.
#pragma once

#include <map>
#include <queue>
#include <string>
#include <vector>

#include "plant/buses.hpp"
#include "plant/lan.hpp"
#include "plant/stimulus.hpp"

namespace hashigo {

/// An input or an output of one of the PLCs.
struct Terminal {
  std::size_t station = 0;
  int number = 0;

  bool operator==(const Terminal&) const = default;
};

class Plant;

/// Sees every moment at which something may have changed.
class Observer {
 public:
  virtual void observe(const Plant& plant) = 0;
  /// All that it looks at.
  virtual std::vector<PlantValue> watched() const = 0;
  /// A moment at which it must look, although the plant has no event then.
  virtual Duration next_look(const Plant& plant) const = 0;

 protected:
  Observer() = default;
  ~Observer() = default;
};

/// A pointer that stays with the original when that is copied.
template <class T>
struct Uncopied {
  T* pointer = nullptr;

  Uncopied() = default;
  Uncopied(const Uncopied& /*other*/) {}
  Uncopied(Uncopied&&) noexcept = default;
  Uncopied& operator=(const Uncopied&) = delete;
  Uncopied& operator=(Uncopied&&) noexcept = default;
  ~Uncopied() = default;
};

/// A copy of it goes on exactly as the original does, but unobserved. Whatever takes names throws Problem for
/// a wrong one.
///
/// A station is brought up to the plant's time only when it has an event, scans or is touched, so one PLC's
/// pulses cost the others nothing.
class Plant {
 public:
  /// The PLC that a name with no prefix belongs to. With none, there must be only one.
  using Within = std::optional<std::size_t>;

  /// Its serial ports are on no bus yet.
  explicit Plant(std::vector<Station> stations);
  /// Of one PLC, with each port on a bus of its own.
  explicit Plant(Plc plc);

  const std::vector<Station>& stations() const { return stations_; }
  /// For changing it. The plant notices before time next moves.
  Station& station(std::size_t index);
  Plc& plc(std::size_t index = 0) { return station(index).plc; }
  const Plc& plc(std::size_t index = 0) const { return stations_[index].plc; }
  std::size_t find_station(std::string_view name) const;
  /// Whose value that is. It takes the prefix off `name`.
  std::size_t station_of(std::string_view& name, Within within) const;
  /// "filler/D0" in a plant of several, and "D0" in a plant of one.
  std::string full_name(std::size_t station, std::string_view name) const;
  void set_observer(Observer* observer);
  const Observer* observer() const { return observer_.pointer; }
  void set_witness(Witness* witness) { witness_.pointer = witness; }

  Terminal terminal(std::string_view name, DeviceKind kind, Within within = {}) const;
  Address device(std::string_view name, std::size_t station) const;
  void add_wire(Terminal output, Terminal input);
  void send_pulses(Terminal input, std::int64_t count, double frequency);
  /// For a positive count, `a` leads.
  void turn_encoder(Terminal a, Terminal b, std::int64_t cycles, double frequency);

  Lan& lan() { return lan_; }
  Buses& buses() { return buses_; }
  BusRef find_bus(std::string_view name) const;
  // These are as on Buses.
  LineFormat bus_format(std::size_t bus) { return buses_.format(bus, stations_); }
  Duration send(std::size_t bus, Bytes bytes, bool read_only = false) {
    return buses_.send(bus, std::move(bytes), read_only, now_, stations_);
  }
  void set_cut(BusRef place, bool is_cut) { buses_.set_cut(place, is_cut, now_, stations_); }

  PlantValue resolve(std::string_view name, Within within = {}) const;
  /// The same value after a change of program, which moves variables; nothing if it has gone or changed its
  /// type.
  std::optional<PlantValue> find_again(const PlantValue& value) const;
  /// NAME=VALUE.
  Assignment parse_assignment(std::string_view text, Within within = {}) const;
  Number read(const PlantValue& value) const { return stations_[value.station].read(value); }
  void write(const Assignment& assignment);
  /// NAME=VALUE now, which it returns; or NAME=VALUE@TIME, just before the first scan that starts then or
  /// later.
  std::optional<Assignment> set(std::string_view text, Within within = {});

  // Under `run`, all that comes from outside must come through these two, so that the witness has it.
  void apply(const Stimulus& change);
  Answer serve(std::size_t index, const std::shared_ptr<const Server>& server, ByteView request,
               Manner manner);

  Duration now() const { return now_; }
  /// That of the PLC that scans most often.
  Duration scan_time() const;
  /// The earliest of any PLC.
  Duration next_scan() const { return next_scan_; }
  /// Scans every PLC that is due then. None of them sees what another does in that scan.
  void scan();
  /// The stations that the last scan() scanned.
  const std::vector<std::size_t>& scanned() const { return scanned_; }
  void run_until(Duration time);
  /// Leaves out the scans before `time`, but none of the events.
  void skip_until(Duration time);
  /// Puts each PLC's next scan off by its time: whole scans that would have changed nothing.
  void leave_out(std::span<const Duration> times);
  /// When the next value that was set for later is due.
  Duration next_scheduled() const { return scheduled_.empty() ? never : scheduled_.begin()->first; }
  /// Those that will be set just before the next scan.
  std::vector<Assignment> scheduled_for_next_scan() const;
  std::size_t count_scheduled() const { return scheduled_.size(); }
  /// Such as Plc::stop, for one PLC or for all.
  void operate(void (Plc::*action)(), Within only = {});
  std::size_t count_faults() const;
  /// The same warning or fault, saying whose it is if there are several PLCs.
  Diagnostic attributed(std::size_t station, Diagnostic diagnostic) const;
  /// Its new warnings, what its ports have refused, and its fault, each ended by a line feed.
  std::string take_complaints(std::size_t station);

 private:
  struct Wire {
    int output;
    Terminal input;
    Wave carried;
  };

  /// The plant's own account of a station.
  struct Tracking {
    std::vector<Wire> wires;
    Duration next_scan{};
    bool is_unsettled = false;
    bool is_unplanned = false;
    /// Its entry in the agenda that still holds.
    Duration due = never;
  };

  using Appointment = std::pair<Duration, std::size_t>;

  /// Goes on as `other` would, but stays joined to what is outside: observers, real lines and the network.
  void become(const Plant& other);
  void touch_all();
  /// Whether its scan has changed anything that settle() must carry on.
  bool has_news(std::size_t index);
  void plan(std::size_t index);
  void run_events_until(Duration time);
  /// Carries changed outputs to the inputs, until nothing more changes at this moment.
  void settle();
  void find_next_scan();

  std::vector<Station> stations_;
  /// By name, in lower case.
  std::map<std::string, std::size_t> numbers_;
  std::vector<Tracking> tracking_;
  Buses buses_;
  Lan lan_;
  Duration now_{};
  Duration next_scan_{};
  bool is_going_back_ = false;
  std::vector<std::size_t> unsettled_;
  std::vector<std::size_t> unplanned_;
  std::vector<std::size_t> scanned_;
  /// The events that come up to their station's next scan.
  std::priority_queue<Appointment, std::vector<Appointment>, std::greater<>> agenda_;
  std::multimap<Duration, Assignment> scheduled_;
  Uncopied<Observer> observer_;
  Uncopied<Witness> witness_;
};

}  // namespace hashigo
