// Scans a plant against the wall clock, on the same thread that serves its ports.
#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>
#include <functional>

#include "host/pace.hpp"
#include "host/supervisor.hpp"
#include "plant/plant.hpp"

namespace hashigo {

class ScanLoop final : public Run {
 public:
  struct Duties {
    std::function<void(Pace::Clock::time_point)> after_scan;
    /// After each run of scans.
    std::function<void()> after_turn;
    /// Now and then, in place of scans.
    std::function<void(Pace::Clock::time_point)> while_paused;
    /// As on Run.
    std::function<void(std::size_t, std::vector<Stimulus>, Confirmed)> take;
    std::function<void(const std::string&)> warn;
  };

  /// The first scan is done at once, and the rest when `io` runs.
  ScanLoop(boost::asio::io_context& io, Plant& plant, double speed, Duties duties);
  ScanLoop(const ScanLoop&) = delete;
  ScanLoop& operator=(const ScanLoop&) = delete;
  ~ScanLoop() = default;

  void post(std::function<void()> job) override;
  void take(std::size_t station, std::vector<Stimulus> stimuli, Confirmed done) override;
  void set_paused(bool is_paused) override;
  void set_speed(double speed) override;
  std::optional<double> reached_speed() const override;
  void scan_once() override;

 private:
  void wait();
  void run_due_scans();
  void start_pace(Pace::Clock::time_point now, Duration origin);
  /// At the speed of the wall clock, timers keep to that, as they do on a PLC whose scan takes too long.
  void leave_out_scans(Pace::Clock::time_point woke);
  /// At any other speed, no scan may be lost.
  void hold_clock_back(Pace::Clock::time_point now);

  Plant& plant_;
  double speed_;
  Pace pace_;
  boost::asio::io_context& io_;
  boost::asio::steady_timer timer_;
  Duties duties_;
  bool is_paused_ = false;
  /// When the scans were last on time, and the PLC's time then.
  std::pair<Pace::Clock::time_point, Duration> on_time_;
  /// When the clock was last held back, and how fast it had run up to then.
  std::optional<std::pair<Pace::Clock::time_point, double>> held_back_;
  bool has_told_of_left_out_scans_ = false;
  /// Tells the wait that counts from one that was given up after its time had come.
  std::uint64_t waits_ = 0;
};

}  // namespace hashigo
