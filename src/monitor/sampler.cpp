#include "monitor/sampler.hpp"

#include <cmath>

#include "text/problem.hpp"

namespace hashigo::monitor {

std::optional<PlantValue> find_value(const Station& station, std::string_view name) {
  try {
    return station.resolve(name);
  } catch (const Problem&) {
    return std::nullopt;
  }
}

bool is_same(const Number& a, const Number& b) {
  const auto is_nan = [](const Number& one) {
    return std::holds_alternative<double>(one) && std::isnan(std::get<double>(one));
  };
  return a == b || (is_nan(a) && is_nan(b));
}

Sampler::Sampler(std::size_t station, const std::vector<std::string>& names, std::size_t most_changes)
    : station_(station), most_changes_(most_changes) {
  for (const std::string& name : names) signals_.push_back({name});
}

void Sampler::sample(const Plant& plant, ScanNumber scan) {
  const Station& station = plant.stations()[station_];
  if (program_ != station.plc.code().program) {
    program_ = station.plc.code().program;
    for (Signal& signal : signals_) signal.value = find_value(station, signal.name);
  }
  for (Signal& signal : signals_) {
    if (!signal.value) continue;
    const Number now = station.read(*signal.value);
    if (signal.last && is_same(*signal.last, now)) continue;
    signal.last = now;
    signal.changes.push_back({scan, plant.now(), now});
    ++count_;
  }
  while (count_ > most_changes_) forget_oldest_scan();
}

/// All values start at the same scan, so that none has a gap beside the others.
void Sampler::forget_oldest_scan() {
  const Change* next = nullptr;
  for (const Signal& signal : signals_) {
    if (signal.changes.size() > 1 && (next == nullptr || signal.changes[1].scan < next->scan))
      next = &signal.changes[1];
  }
  if (next == nullptr) return;
  const ScanNumber start = next->scan;
  const Duration time = next->time;
  for (Signal& signal : signals_) {
    auto& changes = signal.changes;
    if (changes.size() > 1 && changes[1].scan == start) {
      changes.pop_front();
      --count_;
    } else if (!changes.empty() && changes.front().scan < start) {
      changes.front() = {start, time, changes.front().value};
    }
  }
}

void Sampler::sample_all(const Excerpt& excerpt, const std::stop_token& stop) {
  excerpt.replay([&, start = excerpt.chapters.front()->scan](Plant& then, ScanNumber scan) {
    if (stop.stop_requested()) throw Problem("hashigo is stopping");
    if (scan == start) then.plc(station_).watch_power(false);
    if (scan > start) sample(then, scan);
  });
}

std::vector<Signal> Sampler::take() {
  count_ = 0;
  std::vector<Signal> taken;
  for (Signal& signal : signals_)
    taken.push_back({signal.name, signal.value, signal.last, std::exchange(signal.changes, {})});
  return taken;
}

}  // namespace hashigo::monitor
