// How something like the monitor hears of a run, and steers it. All but Run::post is for the thread of the
// scans.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "plant/stimulus.hpp"
#include "text/diagnostic.hpp"
#include "text/quantity.hpp"

namespace hashigo {

/// Called once a write may be answered: a scan has seen it, and the state file has it or has failed to take
/// it.
using Confirmed = std::function<void(bool is_stored)>;

class Run {
 public:
  /// From any thread: has `job` done between two scans.
  virtual void post(std::function<void()> job) = 0;
  /// Does that to a PLC, with the same guarantees as a write from one of its ports.
  virtual void take(std::size_t station, std::vector<Stimulus> stimuli, Confirmed done) = 0;
  /// PLC time stands still meanwhile.
  virtual void set_paused(bool is_paused) = 0;
  virtual void set_speed(double speed) = 0;
  /// How fast the clock really runs, while the machine cannot keep up with the speed.
  virtual std::optional<double> reached_speed() const = 0;
  /// While it is paused.
  virtual void scan_once() = 0;

 protected:
  Run() = default;
  ~Run() = default;
};

class Supervisor {
 public:
  /// No job that is posted runs before the first call or after the second.
  virtual void start(Run& run) = 0;
  virtual void stop() = 0;

  /// Whether it wants to hear of requests that succeed too.
  virtual bool wants_traffic() const = 0;
  virtual void hear(std::size_t station, std::string_view client, std::string_view text, bool is_refusal) = 0;
  virtual void warn(std::size_t station, const Diagnostic& warning) = 0;
  /// Of a program that has changed. If there are errors, the old one runs on.
  virtual void report_reload(std::size_t station, std::vector<Diagnostic> diagnostics) = 0;
  /// Its files are as they were when it was loaded, so it needs no reload.
  virtual void withdraw_reload_errors(std::size_t station) = 0;

 protected:
  Supervisor() = default;
  ~Supervisor() = default;
};

}  // namespace hashigo
