#include "plant/fast_forward.hpp"

#include <algorithm>

namespace hashigo {
namespace {

/// A change takes a few scans to pass through a program.
constexpr int free_misses = 5;
constexpr std::int64_t longest_wait = 256;
constexpr std::size_t bytes_for_each_scan = 4096;
constexpr std::uint64_t looks_for_each_report = 64;

}  // namespace

FastForward::FastForward(Plant& plant, Pacing pacing)
    : plant_(plant), pacing_(std::move(pacing)), watched_(plant.stations().size()) {
  if (const Observer* observer = plant.observer()) {
    for (const PlantValue& value : observer->watched()) watch(value);
  }
  for (std::size_t station = 0; station < watched_.size(); ++station) {
    for (const Process& process : plant.stations()[station].processes()) {
      for (const Address& device : {process.from, process.to})
        watched_[station].held.push_back({device.offset(), size_of(device.type())});
    }
  }
}

/// A value that the program does not use can change only through a port or an event, and no scan is left out
/// around those. So only one that follows the time, such as a timer's value, needs a place in the footprint.
void FastForward::Watched::update_footprint(const Program& program) {
  if (!footprint) footprint.emplace(program, held);
  std::erase_if(added, [&](Extent extent) { return !footprint->leaves_out(extent); });
  if (added.empty()) return;
  held.insert(held.end(), added.begin(), added.end());
  added.clear();
  footprint.emplace(program, held);
}

void FastForward::watch(const PlantValue& value) {
  if (value.is_outside) return;
  watched_[value.station].added.push_back(value.extent());
  is_taken_ = false;
}

void FastForward::wait() {
  is_taken_ = false;
  const int doublings = std::min(misses_ - free_misses, 30);
  scans_to_wait_ = std::min(std::int64_t{1} << doublings, longest_wait * cost_);
}

void FastForward::look(Duration end) {
  if (pacing_.report && ++looks_ % looks_for_each_report == 0) pacing_.report(plant_.now(), end);
  scans_to_wait_ = pacing_.skips ? 0 : longest_wait;
  if (!pacing_.skips) return;
  if (!is_taken_ || !is_unchanged()) {
    is_taken_ = take(end);
    // Every other look must find it taken, or none could ever succeed.
    if (++misses_ > free_misses && (!is_taken_ || misses_ % 2 == 0)) wait();
    misses_ = std::min(misses_, 1000 + misses_ % 2);
    return;
  }
  for (const std::size_t station : plant_.scanned()) {
    Watched& watched = watched_[station];
    watched.period = plant_.stations()[station].plc.next_scan() - plant_.now();
    ++watched.idle_scans;
    // Each task tells what it waits for only in the scan that runs it.
    if (watched.round > 1) narrow_horizon(station);
  }
  if (std::ranges::any_of(watched_, [](const Watched& one) { return one.idle_scans < one.round; })) return;
  is_taken_ = false;
  // The scan that has changed nothing may wait for something that the one before it did not.
  for (std::size_t station = 0; station < watched_.size(); ++station) narrow_horizon(station);
  if (leave_out(end) >= cost_) misses_ = 0;
}

bool FastForward::is_unchanged() const {
  if (plant_.now() >= horizon_.first()) return false;
  for (std::size_t index = 0; index < watched_.size(); ++index) {
    const Station& station = plant_.stations()[index];
    if (!watched_[index].footprint->is_unchanged(station.plc) ||
        watched_[index].outside != station.outside_memory())
      return false;
  }
  return true;
}

void FastForward::narrow_horizon(std::size_t index) {
  const Station& station = plant_.stations()[index];
  const Horizon own = watched_[index].footprint->horizon(station.plc);
  // What one PLC does may be an event for another.
  horizon_.scans = std::min(horizon_.scans, own.scans);
  horizon_.events =
      std::min({horizon_.events, watched_.size() > 1 ? own.first() : own.events, station.quiet_until()});
}

bool FastForward::take(Duration end) {
  // One scan must show that nothing changes, and one bring all up to date.
  const Duration soonest = plant_.next_scan() + 2 * (plant_.next_scan() - plant_.now());
  horizon_ = {.events = std::min(end, plant_.next_scheduled())};
  for (std::size_t index = 0; index < watched_.size() && horizon_.first() > soonest; ++index) {
    Watched& watched = watched_[index];
    const Station& station = plant_.stations()[index];
    watched.update_footprint(station.plc.program());
    cost_ = std::max(cost_, static_cast<std::int64_t>(watched.footprint->size() / bytes_for_each_scan));
    narrow_horizon(index);
  }
  if (horizon_.first() <= soonest) return false;
  for (std::size_t index = 0; index < watched_.size(); ++index) {
    const Station& station = plant_.stations()[index];
    watched_[index].footprint->take(station.plc);
    watched_[index].outside = station.outside_memory();
    watched_[index].round = scans_in_round(station.plc.program(), station.plc.scan_time()).value_or(1);
    watched_[index].idle_scans = 0;
  }
  return true;
}

std::int64_t FastForward::leave_out(Duration end) {
  std::int64_t most = 0;
  times_.assign(watched_.size(), {});
  for (std::size_t station = 0; station < watched_.size(); ++station) {
    const Duration period = watched_[station].period;
    const Duration next = plant_.stations()[station].plc.next_scan();
    // How many start before then.
    const auto before = [&](Duration time) {
      return time <= next ? 0 : (time - next - Duration{1}) / period + 1;
    };
    const std::int64_t count =
        std::min(before(horizon_.scans), before(std::min(horizon_.events, end)) - watched_[station].round);
    if (count > 0) times_[station] = count * period;
    most = std::max(most, count);
  }
  plant_.leave_out(times_);
  scans_left_out_ += most;
  return most;
}

}  // namespace hashigo
