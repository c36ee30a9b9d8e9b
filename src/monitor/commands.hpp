// The commands of the API. Each works on copies, and asks the director only for those.
#pragma once

#include <chrono>

#include "host/live.hpp"
#include "monitor/arguments.hpp"
#include "monitor/replayer.hpp"
#include "monitor/reports.hpp"

namespace hashigo::monitor {

inline constexpr std::size_t most_names = 2000;
inline constexpr std::size_t most_charted = 16;

/// What `view` and `subscribe` ask for.
struct Viewpoint {
  std::size_t station = 0;
  std::size_t first_row = 0;
  std::size_t end_row = 0;
  std::vector<std::string> names;
  std::optional<ScanNumber> scan;
  /// Whose power flow the source of each block shows.
  std::vector<std::string> instances{};
};

/// Every method may throw Problem.
class Commands {
 public:
  struct Call {
    const Arguments& arguments;
    std::size_t station = 0;
    /// The number of its WebSocket; 0 for all plain requests.
    int client = 0;
    /// What the reply must wait for.
    Ticket ticket{};
    /// JSON for the key "rows" of its result.
    std::string_view rows{};
    /// If there is one, it gives the whole result, as JSON.
    std::shared_future<std::string> replay{};
  };

  struct Entry {
    enum class Effect : std::uint8_t { none, on_monitor, on_plc, on_plant };

    std::string name;
    std::vector<std::string> keys;
    Effect effect;
    Reply (Commands::*run)(Call&);
  };

  Commands(Director& director, const Loaded& loaded, const LiveOptions& live);

  static const std::vector<Entry>& all();
  std::size_t station_of(const Arguments& arguments) const;
  bool is_allowed(Entry::Effect effect, std::size_t station) const;

  static Viewpoint viewpoint_of(const Call& call);
  Reply view_from(const Viewpoint& viewpoint);
  Reply status_now();
  Reply traffic_after(std::uint64_t number);

 private:
  /// What never changes of a PLC.
  struct Fixed {
    std::string name;
    const ModbusMap* map = nullptr;
    bool is_read_only = false;
  };

  struct Snapshot {
    std::size_t station = 0;
    std::string name;
    Moment moment;
  };

  /// The last that was made for a PLC.
  struct KnownTrace {
    std::shared_ptr<const ScanTrace> trace;
    int revision = 0;
    ScanNumber scan = 0;
    /// Until then it may stand in for that of a later scan, so that the replays leave time for other work.
    std::chrono::steady_clock::time_point fresh_until;
  };

  // Those that look.
  Reply status(Call& call);
  Reply read(Call& call);
  Reply describe(Call& call);
  Reply program(Call& call);
  Reply view(Call& call);
  Reply why(Call& call);
  Reply xref(Call& call);
  Reply chart(Call& call);
  Reply traffic(Call& call);
  Reply compare(Call& call);
  Reply contents(Call& call);

  // Those that act.
  template <class Kind>
  Reply assign(Call& call);
  Reply release(Call& call);
  Reply push(Call& call);
  Reply power_cycle(Call& call);
  template <void (Plc::*action)()>
  Reply operate(Call& call);
  template <bool is_paused>
  Reply pause(Call& call);
  template <void (Director::*advance)(std::size_t)>
  Reply go_on(Call& call);
  Reply speed(Call& call);
  Reply add_breakpoint(Call& call);
  Reply remove_breakpoint(Call& call);
  Reply snapshot(Call& call);
  Reply forget(Call& call);
  Reply record(Call& call);

  static std::optional<ScanNumber> scan_of(const Call& call);
  /// With `needs_power`, it runs the last scan again if nobody was watching that.
  Moment moment(std::size_t station, std::optional<ScanNumber> scan = {}, bool needs_power = false);
  /// Null if there is no history.
  const Moment* past(std::size_t station, ScanNumber scan);
  /// Of the last scan before that moment. With `may_lag`, it can be that of a scan a little earlier.
  std::shared_ptr<const ScanTrace> trace_of(std::size_t station, const Moment& moment, bool may_lag = false);
  const Atlas& atlas(std::size_t station, const ProgramPtr& program);
  const Atlas& atlas(std::size_t station, const Moment& moment) {
    return atlas(station, moment.station.plc.code().program);
  }
  const Snapshot& snapshot_at(const Call& call, const std::string& key) const;
  Reply problems_of(std::size_t station, const PlcStatus& plc);
  Reply step_report(const Status::Step& step, const PlcStatus& plc);
  /// The instances of a block in which a breakpoint on its source has been hit.
  Reply instances_that_hit(const Breakpoint& breakpoint, const PlcStatus& plc);

  Director& director_;
  std::string run_;
  std::vector<Fixed> plcs_;
  std::map<std::size_t, std::unique_ptr<Atlas>> atlases_;
  /// The last that was asked for, with its station and that scan.
  std::optional<std::tuple<std::size_t, ScanNumber, Moment>> past_;
  std::map<std::size_t, KnownTrace> traces_;
  std::map<std::int64_t, Snapshot> snapshots_;
  std::int64_t last_snapshot_ = 0;
  Replayer replayer_;
};

}  // namespace hashigo::monitor
