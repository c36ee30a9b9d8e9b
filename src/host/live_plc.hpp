// One PLC of a running plant, as its ports and the monitor see it. Every write from outside is answered
// through here, so all have the same guarantees.
#pragma once

#include <boost/asio/steady_timer.hpp>

#include "host/live.hpp"
#include "host/state_keeper.hpp"

namespace hashigo {

inline constexpr const char* unstored_write = "a write could not be stored, so its reply is an error";

/// A write is answered once the cyclic tasks have seen it, but not those slower than this: the client would
/// time out.
inline constexpr Duration slowest_awaited_task = std::chrono::milliseconds{100};

class LivePlc {
 public:
  using Clock = std::chrono::steady_clock;

  LivePlc(boost::asio::io_context& io, Plant& plant, std::size_t station, const PlcOptions& options,
          StateKeeper& keeper, Log& log, Supervisor* supervisor);
  LivePlc(const LivePlc&) = delete;
  LivePlc& operator=(const LivePlc&) = delete;
  ~LivePlc();

  /// It logs the request as that client's.
  Answer serve(const std::shared_ptr<const Server>& server, ByteView request, std::string_view client);
  /// False if the program has yet to see another request's write to one of these bits, so that this one must
  /// wait.
  bool claim_bits(Extent bits);
  /// Calls `done` once a scan has seen a write to those devices and, if they are latched, it is stored.
  void confirm(Extent written, Confirmed done) { confirm(std::span(&written, 1), std::move(done)); }
  /// Both of those, around applying the stimuli.
  void take(std::vector<Stimulus> stimuli, Confirmed done);

  /// `who` is a port, or a port and its client. A complaint is always logged, but at a limited rate unless
  /// every request is.
  void tell(std::string_view who, const std::string& message, bool is_complaint);

  /// Straight after each of its scans.
  void after_scan(Clock::time_point now);
  /// No scan is coming, so what waits for one is let go.
  void while_paused(Clock::time_point now) { release(never, now); }
  /// Logs its warnings, traffic and fault.
  void report();
  /// `name` is that of its file or folder. With no program, the old one runs on.
  void reload(const std::string& name, const ProgramPtr& program, std::vector<Diagnostic> diagnostics);
  void withdraw_reload_errors(const std::string& name);

 private:
  struct Claim {
    Extent bits;
    Duration seen_at;
  };

  struct Unconfirmed {
    Confirmed done;
    bool must_store;
    Duration seen_at;
  };

  bool is_claimed(Extent bits) const;
  void confirm(std::span<const Extent> written, Confirmed done);
  const Plc& plc() const { return plant_.stations()[station_].plc; }
  bool wants_all_traffic() const {
    return options_.verbose || (supervisor_ != nullptr && supervisor_->wants_traffic());
  }
  /// By then, the program will have seen what is written now.
  Duration seen_at() const { return plc().end_of_round(slowest_awaited_task); }
  /// Lets go of what has been seen by `plc_time`, and offers the latched values if that is due.
  void release(Duration plc_time, Clock::time_point now);
  void log(std::string_view who, std::string_view message);
  void tell_held_back();

  Plant& plant_;
  std::size_t station_;
  const PlcOptions& options_;
  StateKeeper& keeper_;
  std::optional<std::size_t> state_number_;
  Clock::time_point next_offer_;
  Log& log_;
  Supervisor* supervisor_;
  RateLimit complaints_;
  boost::asio::steady_timer summary_;
  std::vector<Claim> claims_;
  std::vector<Unconfirmed> unconfirmed_;
  bool fault_reported_ = false;
};

}  // namespace hashigo
