#include "scenario/test_run.hpp"

namespace hashigo {

bool TestRun::has_fault(std::size_t station) const {
  return plant_.stations()[station].plc.state().mode == Mode::fault;
}

std::string TestRun::called(std::size_t station) const {
  return plant_.stations().size() == 1 ? "the PLC" : plant_.stations()[station].name;
}

void TestRun::carry_out(const ScenarioLine& line, const std::function<void()>& step) {
  std::vector<bool> had_fault;
  for (std::size_t station = 0; station < plant_.stations().size(); ++station)
    had_fault.push_back(has_fault(station));
  line.blame(line.rest, step);
  for (std::size_t station = 0; station < had_fault.size(); ++station) {
    if (!had_fault[station] && has_fault(station)) unexpected_faults_[station] = line.location();
  }
}

void TestRun::expect_fault(const ScenarioLine& line, Plant::Within only) {
  if (only ? !has_fault(*only) : plant_.count_faults() == 0)
    fail(line, fmt::format("expected a fault, but {} has none", only ? called(*only) : "the PLC"));
  std::erase_if(unexpected_faults_,
                [&](const auto& entry) { return only.value_or(entry.first) == entry.first; });
}

void TestRun::refuse_unexpected_fault() const {
  if (unexpected_faults_.empty()) return;
  const auto& [station, location] = *unexpected_faults_.begin();
  fail_at(location, fmt::format("{} faulted, and the test does not 'expect fault'", called(station)));
}

Duration TestRun::end_of(const ScenarioLine& line, Length length) const {
  const Duration end =
      (length.is_in_scans || stopped_at_scan_ ? plant_.next_scan() : plant_.now()) + length.time;
  if (end > end_of_time) fail_at(line.location(), "a test can last at most 100 years");
  return end;
}

template <class Check>
bool TestRun::run_checking(const ScenarioLine& line, Length length, const std::function<bool()>& goal,
                           Check check) {
  const Duration end = end_of(line, length);
  const auto is_over = [&, faults = plant_.count_faults()] {
    return plant_.count_faults() != faults || (goal && goal());
  };
  if (is_over()) return true;
  stopped_at_scan_ = fast_forward_->scan_until(end, [&] {
    check_nevers();
    check();
    return is_over();
  });
  if (stopped_at_scan_) return true;
  plant_.run_until(end);
  return is_over();
}

bool TestRun::run(const ScenarioLine& line, Length length, const std::function<bool()>& goal) {
  return run_checking(line, length, goal, [] {});
}

void TestRun::expect(const ScenarioLine& line, const Conditions& conditions) const {
  if (all_hold(conditions, plant_)) return;
  const auto [wanted, actual] = account_of(conditions, plant_, false);
  fail(line, fmt::format("expected {}, but {}", wanted, actual));
}

void TestRun::hold(const ScenarioLine& line, Length length, const Conditions& conditions) {
  expect(line, conditions);
  watch(conditions);
  run_checking(line, length, nullptr, [&, end = end_of(line, length)] {
    if (all_hold(conditions, plant_)) return;
    const auto [wanted, actual] = account_of(conditions, plant_, false);
    fail(line, fmt::format("expected {} to hold until {}, but {}", wanted, format_duration(end), actual));
  });
}

bool TestRun::run_until(const ScenarioLine& line, Length length, const Conditions& goal) {
  watch(goal);
  return run(line, length, [&] { return all_hold(goal, plant_); });
}

void TestRun::stall(const ScenarioLine& line, Length length) {
  plant_.skip_until(end_of(line, length));
  stopped_at_scan_ = false;
}

void TestRun::send(std::size_t bus, const Bytes& bytes) {
  constexpr std::size_t most_waiting = 20'000;
  std::deque<Duration>& ends = sending_[bus];
  while (!ends.empty() && ends.front() <= plant_.now()) ends.pop_front();
  if (ends.size() == most_waiting)
    throw Problem("at most {} sends can wait for one line: let some time run between them", most_waiting);
  ends.push_back(plant_.send(bus, bytes));
}

void TestRun::watch(const Conditions& conditions) {
  for (const Condition& condition : conditions) fast_forward_->watch(condition.value());
}

void TestRun::forbid(const ScenarioLine& line, Conditions conditions) {
  watch(conditions);
  for (const Condition& condition : conditions) never_values_.add(plant_, condition.value(), nevers_.size());
  nevers_.push_back({&line, std::move(conditions)});
}

void TestRun::check_nevers() {
  if (nevers_.empty()) return;
  for (const std::size_t changed : never_values_.take_changed(plant_)) {
    const Never& one = nevers_[changed];
    if (!all_hold(one.conditions, plant_)) continue;
    const auto [wanted, actual] = account_of(one.conditions, plant_, true);
    fail(*one.line, fmt::format("{} must never hold, but {}", wanted, actual));
  }
}

void TestRun::find_values_again(const std::function<Conditions(const ScenarioLine&)>& read) {
  fast_forward_.emplace(plant_, pacing_);
  never_values_ = {};
  for (const Never& one : std::exchange(nevers_, {})) forbid(*one.line, read(*one.line));
}

void TestRun::fail(const ScenarioLine& line, std::string_view message) const {
  fail_at(line.location(), fmt::format("at {}: {}", format_duration(plant_.now()), message));
}

}  // namespace hashigo
