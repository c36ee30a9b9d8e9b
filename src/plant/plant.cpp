#include "plant/plant.hpp"

#include <algorithm>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {

Plant::Plant(std::vector<Station> stations) : stations_(std::move(stations)), tracking_(stations_.size()) {
  for (std::size_t index = 0; index < stations_.size(); ++index) {
    if (!stations_[index].name.empty()) numbers_.emplace(lower(stations_[index].name), index);
  }
}

Plant::Plant(Plc plc) : tracking_(1) {
  const auto names = own_port_names(plc.model());
  for (std::size_t port = 0; port < names.size(); ++port)
    buses_.attach(0, port, std::string(names[port]), std::nullopt);
  stations_.emplace_back(std::move(plc), "");
}

Station& Plant::station(std::size_t index) {
  Station& chosen = stations_[index];
  if (chosen.plc.now() < now_) chosen.step_to(now_);
  if (!std::exchange(tracking_[index].is_unsettled, true)) unsettled_.push_back(index);
  return chosen;
}

void Plant::touch_all() {
  for (std::size_t index = 0; index < stations_.size(); ++index) station(index);
}

void Plant::set_observer(Observer* observer) {
  observer_.pointer = observer;
  touch_all();
  settle();
}

void Plant::add_wire(Terminal output, Terminal input) {
  station(input.station).take_input(input.number, "a wire");
  const Wave wave = plc(output.station).output_wave(output.number);
  tracking_[output.station].wires.push_back({output.number, input, wave});
  plc(input.station).drive_input(input.number, wave);
  settle();
}

void Plant::send_pulses(Terminal input, std::int64_t count, double frequency) {
  stations_[input.station].require_free(input.number);
  plc(input.station).drive_input(input.number, {.start = now_, .edges = 2 * count, .speed = frequency});
  settle();
}

void Plant::turn_encoder(Terminal a, Terminal b, std::int64_t cycles, double frequency) {
  if (a == b) throw Problem("an encoder needs two different inputs");
  for (const Terminal input : {a, b}) stations_[input.station].require_free(input.number);
  for (const Terminal input : {a, b}) {
    const bool leads = (input == a) == (cycles > 0);
    plc(input.station)
        .drive_input(
            input.number,
            {.start = now_, .edges = 2 * std::abs(cycles), .phase = leads ? 0 : -0.25, .speed = frequency});
  }
  settle();
}

void Plant::write(const Assignment& assignment) {
  station(assignment.target.station).write(assignment.target, assignment.value);
  settle();
}

void Plant::operate(void (Plc::*action)(), Within only) {
  for (std::size_t index = 0; index < stations_.size(); ++index) {
    if (only.value_or(index) == index) (plc(index).*action)();
  }
  settle();
}

std::size_t Plant::count_faults() const {
  return static_cast<std::size_t>(std::count_if(stations_.begin(), stations_.end(), [](const Station& one) {
    return one.plc.state().mode == Mode::fault;
  }));
}

Duration Plant::scan_time() const {
  Duration shortest = never;
  for (const Station& one : stations_) shortest = std::min(shortest, one.plc.scan_time());
  return shortest;
}

void Plant::settle() {
  while (!unsettled_.empty()) {
    const std::size_t index = unsettled_.back();
    unsettled_.pop_back();
    Tracking& tracking = tracking_[index];
    tracking.is_unsettled = false;
    if (!std::exchange(tracking.is_unplanned, true)) unplanned_.push_back(index);
    if (stations_[index].settle()) station(index);
    for (Wire& wire : tracking.wires) {
      const Wave wave = stations_[index].plc.output_wave(wire.output);
      if (std::exchange(wire.carried, wave) != wave)
        plc(wire.input.station).drive_input(wire.input.number, wave);
    }
    buses_.carry(index, stations_);
    lan_.carry(index, stations_);
  }
  if (observer_.pointer != nullptr) observer_.pointer->observe(*this);
}

bool Plant::has_news(std::size_t index) {
  const Plc& own = stations_[index].plc;
  const auto& wires = tracking_[index].wires;
  const auto has_changed = [&](const Wire& wire) { return own.output_wave(wire.output) != wire.carried; };
  return stations_[index].settle() || own.has_sent() || std::any_of(wires.begin(), wires.end(), has_changed);
}

void Plant::plan(std::size_t index) {
  Tracking& tracking = tracking_[index];
  tracking.is_unplanned = false;
  const Duration event = stations_[index].next_event();
  const Duration due = event <= tracking.next_scan ? event : never;
  if (std::exchange(tracking.due, due) != due && due != never) agenda_.emplace(due, index);
}

void Plant::run_events_until(Duration time) {
  if (!unsettled_.empty()) settle();
  while (now_ < time) {
    for (const std::size_t index : unplanned_) plan(index);
    unplanned_.clear();
    Duration next = agenda_.empty() ? time : std::min(time, agenda_.top().first);
    if (observer_.pointer != nullptr) next = std::min(next, observer_.pointer->next_look(*this));
    now_ = std::max(now_, next);
    for (; !agenda_.empty() && agenda_.top().first <= now_; agenda_.pop()) {
      const auto [due, index] = agenda_.top();
      if (tracking_[index].due != due) continue;
      tracking_[index].due = never;
      stations_[index].step_to(now_);
      station(index);
    }
    if (observer_.pointer != nullptr) touch_all();
    settle();
  }
}

void Plant::find_next_scan() {
  next_scan_ = never;
  for (const Tracking& one : tracking_) next_scan_ = std::min(next_scan_, one.next_scan);
}

/// A large plant does not fit the cache, so each station is visited once unless it has something to pass on,
/// and each round starts with those that the last one ended with.
void Plant::scan() {
  if (witness_.pointer != nullptr) witness_.pointer->before_scan();
  run_events_until(next_scan_);
  if (next_scheduled() <= now_) {
    for (const Assignment& due : scheduled_for_next_scan()) write(due);
    scheduled_.erase(scheduled_.begin(), scheduled_.upper_bound(now_));
  }
  scanned_.clear();
  is_going_back_ = !is_going_back_;
  for (std::size_t visited = 0; visited < stations_.size(); ++visited) {
    const std::size_t index = is_going_back_ ? stations_.size() - 1 - visited : visited;
    if (tracking_[index].next_scan != now_) continue;
    scanned_.push_back(index);
    Station& chosen = stations_[index];
    if (chosen.plc.now() < now_) chosen.step_to(now_);
    chosen.scan();
    tracking_[index].next_scan = chosen.plc.next_scan();
    if (has_news(index)) {
      station(index);
    } else {
      plan(index);
    }
  }
  find_next_scan();
  // What they pass on at the same moment must not depend on the way that this round went.
  std::ranges::sort(unsettled_);
  settle();
  if (witness_.pointer != nullptr) witness_.pointer->after_scan();
}

std::vector<Assignment> Plant::scheduled_for_next_scan() const {
  std::vector<Assignment> due;
  for (auto next = scheduled_.begin(); next != scheduled_.end() && next->first <= next_scan_; ++next) {
    if (const auto target = find_again(next->second.target)) due.push_back({*target, next->second.value});
  }
  return due;
}

void Plant::run_until(Duration time) {
  while (next_scan_ < time) scan();
  run_events_until(time);
  for (std::size_t index = 0; index < stations_.size(); ++index) plc(index).run_until(now_);
  settle();
}

void Plant::leave_out(std::span<const Duration> times) {
  for (std::size_t index = 0; index < stations_.size(); ++index) {
    if (times[index] == Duration{}) continue;
    stations_[index].leave_out(times[index]);
    tracking_[index].next_scan = stations_[index].plc.next_scan();
    plan(index);
  }
  find_next_scan();
}

void Plant::skip_until(Duration time) {
  for (std::size_t index = 0; index < stations_.size(); ++index) {
    plc(index).skip_scans(time);
    tracking_[index].next_scan = stations_[index].plc.next_scan();
  }
  find_next_scan();
  run_events_until(time);
}

}  // namespace hashigo
