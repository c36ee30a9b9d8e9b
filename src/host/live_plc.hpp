// One PLC of a running plant, as its ports see it.
#pragma once

#include <boost/asio/steady_timer.hpp>

#include "host/live.hpp"
#include "host/state_keeper.hpp"

namespace hashigo {

inline constexpr const char* unstored_write = "a write could not be stored, so its reply is an error";

class LivePlc {
 public:
  using Clock = std::chrono::steady_clock;

  LivePlc(boost::asio::io_context& io, Plant& plant, std::size_t station, const PlcOptions& options,
          StateKeeper& keeper, Log& log, Supervisor* supervisor);
  LivePlc(const LivePlc&) = delete;
  LivePlc& operator=(const LivePlc&) = delete;
  ~LivePlc();

  const PlcOptions& options() const { return options_; }
  Answer serve(const std::shared_ptr<const Server>& server, ByteView request);
  /// False if another request has written one of these bits since the last scan, so that this one must wait.
  bool claim_bits(Extent bits);
  /// Calls `done` once a scan has seen a write to those devices and, if they are latched, it is stored.
  void confirm(Extent written, StateKeeper::Done done);

  /// `who` is a port, or a port and its client. A complaint is always logged, but at a limited rate unless
  /// every request is. A change of mode is always logged.
  void tell(std::string_view who, const std::string& message, bool is_complaint, bool changes_mode = false);

  /// Straight after each of its scans.
  void after_scan(Clock::time_point now);
  /// Logs its warnings, traffic and fault.
  void report();
  /// With no program, the old one runs on.
  void reload(const ProgramPtr& program, std::vector<Diagnostic> diagnostics);

 private:
  const Plc& plc() const { return plant_.stations()[station_].plc; }
  bool wants_all_traffic() const {
    return options_.verbose || (supervisor_ != nullptr && supervisor_->wants_traffic());
  }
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
  std::vector<Extent> claimed_;
  std::vector<StateKeeper::Done> awaiting_scan_;
  std::vector<StateKeeper::Done> awaiting_store_;
  /// Those wait until then, for the cyclic tasks to see their writes.
  Duration seen_at_{};
  bool fault_reported_ = false;
};

}  // namespace hashigo
