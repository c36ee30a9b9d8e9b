#include "host/scan_loop.hpp"

#include <algorithm>
#include <boost/asio/post.hpp>

namespace hashigo {
namespace {

/// How long scans may follow each other before requests get their turn.
constexpr std::chrono::milliseconds longest_turn{1};
constexpr std::chrono::milliseconds longest_skip{100};
constexpr std::chrono::milliseconds paused_interval{10};
/// A clock that has not been held back for so long is keeping up again.
constexpr std::chrono::seconds recovery_time{1};

std::string two_digits(double value) {
  return value >= 10 ? fmt::format("{:.0f}", value) : fmt::format("{:.2g}", value);
}

}  // namespace

ScanLoop::ScanLoop(boost::asio::io_context& io, Plant& plant, double speed, Duties duties)
    : plant_(plant),
      speed_(speed),
      pace_(Pace::Clock::now(), speed),
      io_(io),
      timer_(io),
      duties_(std::move(duties)),
      on_time_(Pace::Clock::now(), Duration{}) {
  // No client may find a PLC that has not yet scanned.
  run_due_scans();
  wait();
}

void ScanLoop::post(std::function<void()> job) { boost::asio::post(io_, std::move(job)); }

void ScanLoop::take(std::size_t station, std::vector<Stimulus> stimuli, Confirmed done) {
  duties_.take(station, std::move(stimuli), std::move(done));
  if (is_paused_) duties_.while_paused(Pace::Clock::now());
}

void ScanLoop::start_pace(Pace::Clock::time_point now, Duration origin) {
  pace_ = {now, speed_, origin};
  on_time_ = {now, origin};
}

void ScanLoop::set_paused(bool is_paused) {
  if (std::exchange(is_paused_, is_paused) == is_paused) return;
  start_pace(Pace::Clock::now(), plant_.now());
  wait();
}

void ScanLoop::set_speed(double speed) {
  const auto now = Pace::Clock::now();
  speed_ = speed;
  held_back_.reset();
  start_pace(now, std::min(pace_.plc_time(now), plant_.next_scan()));
  wait();
}

std::optional<double> ScanLoop::reached_speed() const {
  if (!held_back_ || Pace::Clock::now() - held_back_->first > recovery_time) return std::nullopt;
  return held_back_->second;
}

void ScanLoop::scan_once() {
  plant_.scan();
  duties_.after_scan(Pace::Clock::now());
  duties_.after_turn();
}

void ScanLoop::wait() {
  timer_.expires_at(is_paused_ ? Pace::Clock::now() + paused_interval : pace_.wall_time(plant_.next_scan()));
  timer_.async_wait([this, number = ++waits_](const boost::system::error_code& error) {
    if (error || number != waits_) return;
    is_paused_ ? duties_.while_paused(Pace::Clock::now()) : run_due_scans();
    wait();
  });
}

void ScanLoop::leave_out_scans(Pace::Clock::time_point woke) {
  const Duration goal = pace_.plc_time(woke) - plant_.scan_time();
  if (plant_.next_scan() < goal && !std::exchange(has_told_of_left_out_scans_, true)) {
    duties_.warn(
        "this machine has fallen behind the wall clock, so scans are left out whenever it does; timers still "
        "count that time");
  }
  // In stages, since the interrupts of that time still run.
  while (plant_.next_scan() < goal && Pace::Clock::now() - woke < longest_turn)
    plant_.apply(stimulus::Stall{std::min(goal, plant_.next_scan() + longest_skip)});
}

void ScanLoop::hold_clock_back(Pace::Clock::time_point now) {
  const auto& [wall_then, plc_then] = on_time_;
  const double reached = std::chrono::duration<double>(plant_.next_scan() - plc_then) / (now - wall_then);
  if (!std::exchange(held_back_, {{now, reached}})) {
    duties_.warn(fmt::format(
        "this machine cannot keep up with a speed of {}, so the clock is slowed down, just now to a "
        "speed of {}; no scan is lost",
        speed_, two_digits(reached)));
  }
  start_pace(now, plant_.next_scan());
}

void ScanLoop::run_due_scans() {
  const auto woke = Pace::Clock::now();
  if (pace_.has_stalled(plant_.next_scan(), woke))
    speed_ == 1 ? leave_out_scans(woke) : hold_clock_back(woke);
  const Duration due = pace_.plc_time(woke);
  do {
    plant_.scan();
    duties_.after_scan(woke);
  } while (!is_paused_ && plant_.next_scan() <= due && !pace_.has_stalled(plant_.next_scan(), woke) &&
           Pace::Clock::now() - woke < longest_turn);
  if (plant_.next_scan() > due) on_time_ = {woke, due};
  duties_.after_turn();
}

}  // namespace hashigo
