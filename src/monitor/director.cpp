#include "monitor/director.hpp"

#include <algorithm>
#include <future>

#include "text/problem.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::size_t most_problems = 50;

bool is_in(const Program& program, const Location& place) {
  const auto is_its = [&](const SourcePtr& source) {
    return place.source && source->name() == place.source->name();
  };
  return std::ranges::any_of(program.sources, is_its);
}

}  // namespace

Director::Director(Loaded& loaded, double speed, std::string scenario_settings)
    : loaded_(loaded),
      plant_(*loaded.plant),
      scenario_settings_(std::move(scenario_settings)),
      speed_(speed),
      history_(plant_) {
  const std::vector<Diagnostic> warnings = loaded.diagnostics.sorted();
  for (const Station& station : plant_.stations()) {
    plcs_.push_back({station.name, station.plc.code().program, station.plc.scan_time()});
    for (const Diagnostic& warning : warnings) {
      if (is_in(station.plc.program(), warning.location)) Director::warn(plcs_.size() - 1, warning);
    }
  }
  plant_.set_witness(this);
}

Director::~Director() { plant_.set_witness(nullptr); }

void Director::start(Run& run) {
  const std::lock_guard lock(mutex_);
  run_ = &run;
}

void Director::stop() {
  const std::lock_guard lock(mutex_);
  run_ = nullptr;
}

bool Director::tell(std::function<void()> job) {
  const std::lock_guard lock(mutex_);
  if (run_ != nullptr && job) run_->post(std::move(job));
  return run_ != nullptr;
}

void Director::ask(const std::function<void()>& job) {
  const auto task = std::make_shared<std::packaged_task<void()>>(std::cref(job));
  std::future<void> done = task->get_future();
  for (bool is_running = tell([task] { (*task)(); }); is_running; is_running = tell({})) {
    if (done.wait_for(std::chrono::milliseconds{20}) == std::future_status::ready) return done.get();
  }
  throw Problem("hashigo is stopping");
}

Status Director::status() const {
  Status status{plant_.now(), history_.scans(), speed_, is_paused_, recorder_.has_value()};
  if (history_.has_any()) status.history = {history_.first(), history_.first_time()};
  if (stepping_) status.step = {stepping_->station, stepping_->next};
  status.breakpoints = breakpoints_.list();
  status.hit = hit_;
  if (!is_paused_) status.reached_speed = run_->reached_speed();
  status.plcs = plcs_;
  for (std::size_t station = 0; station < plcs_.size(); ++station) {
    const Plc& plc = plant().plc(station);
    PlcStatus& own = status.plcs[station];
    own.mode = plc.state().mode;
    own.forces = plc.forces();
    own.fault = plc.fault();
    own.faulty_statement = plc.state().fault.statement;
  }
  return status;
}

Moment Director::moment(std::size_t station) const {
  if (stepping_ && stepping_->station == station) return stepping_->moment;
  Moment now{plant_.stations()[station], history_.scans(), plant_.now(), {}, revision(station)};
  if (const auto found = watched_.find(station); found != watched_.end() && found->second) {
    const auto probes = now.station.plc.power_probes();
    now.probes.assign(probes.begin(), probes.end());
  }
  return now;
}

void Director::set_interest(int client, std::optional<Interest> interest, std::optional<Sampler> sampler) {
  if (sampler)
    samplers_.insert_or_assign(client, std::move(*sampler)).first->second.sample(plant_, history_.scans());
  if (interest) {
    interests_[client] = *interest;
  } else {
    interests_.erase(client);
    samplers_.erase(client);
  }
  wants_traffic_ =
      std::ranges::any_of(interests_, [](const auto& entry) { return entry.second.wants_traffic; });
  update_watches();
}

void Director::update_watches() {
  for (std::size_t station = 0; station < plcs_.size(); ++station) {
    const auto wants = [&](const auto& entry) {
      return entry.second.station == station && entry.second.wants_power;
    };
    const bool is_wanted = breakpoints_.watch(station) || std::ranges::any_of(interests_, wants);
    if (is_wanted == watched_.contains(station)) continue;
    plant_.plc(station).watch_power(is_wanted);
    if (watched_.erase(station) == 0) watched_[station] = false;
  }
}

Ticket Director::apply(std::size_t station, std::vector<Stimulus> stimuli) {
  const auto ticket = std::make_shared<std::atomic<Progress>>(Progress::waiting);
  run_->take(station, std::move(stimuli),
             [ticket](bool is_stored) { *ticket = is_stored ? Progress::done : Progress::unstored; });
  return ticket;
}

void Director::apply_at_once(const std::vector<Stimulus>& stimuli) {
  for (const Stimulus& stimulus : stimuli) plant_.apply(stimulus);
}

void Director::push(int client, const PlantValue& input) {
  apply_at_once(buttons_.push(plant_, input, client));
}

void Director::let_go(int client, const PlantValue* input) { apply_at_once(buttons_.let_go(client, input)); }

void Director::set_paused(bool is_paused) {
  is_paused_ = is_paused;
  run_->set_paused(is_paused);
  if (is_paused) return;
  hit_.reset();
  stepping_.reset();
}

void Director::set_speed(double speed) {
  speed_ = speed;
  run_->set_speed(speed);
}

bool Director::has_scanned(std::size_t station) const {
  return std::ranges::count(plant_.scanned(), station) > 0;
}

void Director::scan(std::size_t station) {
  set_paused(true);
  hit_.reset();
  stepping_.reset();
  do {
    run_->scan_once();
  } while (!has_scanned(station) && !hit_);
}

bool Director::run_into_scan(std::size_t station, std::int64_t instructions) {
  stepping_.reset();
  Plant copy = plant_;
  Plc& plc = copy.plc(station);
  plc.halt_after(instructions);
  const auto trace = std::make_shared<ScanTrace>(plc.code().program);
  trace->start(plc);
  plc.forget_power();
  try {
    for (const Duration due = plc.next_scan(); copy.next_scan() <= due;) copy.scan();
  } catch (const Halt& halt) {
    trace->finish(plc);
    const auto probes = plc.power_probes();
    stepping_ = {station,
                 instructions,
                 halt.next,
                 {copy.stations()[station],
                  history_.scans(),
                  copy.now(),
                  {probes.begin(), probes.end()},
                  revision(station),
                  trace}};
  }
  return stepping_.has_value();
}

void Director::step(std::size_t station) {
  set_paused(true);
  hit_.reset();
  if (!run_into_scan(station, stepping_ && stepping_->station == station ? stepping_->instructions + 1 : 1))
    scan(station);
}

int Director::add_breakpoint(Breakpoint breakpoint) {
  const int id = breakpoints_.add(plant_, std::move(breakpoint));
  update_watches();
  return id;
}

void Director::remove_breakpoint(int id) {
  breakpoints_.remove(id);
  if (hit_ == id) hit_.reset();
  update_watches();
}

void Director::start_recording() {
  if (recorder_) throw Problem("it is recording already");
  // It must not hear of its own restart.
  Recorder started(loaded_, scenario_settings_);
  recorder_.emplace(std::move(started));
}

std::string Director::stop_recording() {
  if (!recorder_) throw Problem("it is not recording");
  std::string scenario = recorder_->finish();
  recorder_.reset();
  return scenario;
}

void Director::hear(std::size_t station, std::string_view client, std::string_view text, bool is_refusal) {
  if (is_refusal || wants_traffic_)
    traffic_.add({station, std::string(client), std::string(text), is_refusal, plant_.now()});
}

void Director::warn(std::size_t station, const Diagnostic& warning) {
  auto& warnings = plcs_[station].warnings;
  if (warnings.size() < most_problems) warnings.push_back(warning);
}

void Director::report_reload(std::size_t station, std::vector<Diagnostic> diagnostics) {
  const auto is_warning = [](const Diagnostic& one) { return one.severity == Severity::warning; };
  const bool is_taken = std::ranges::all_of(diagnostics, is_warning);
  if (!is_taken) std::erase_if(diagnostics, is_warning);
  diagnostics.resize(std::min(diagnostics.size(), most_problems));
  PlcStatus& plc = plcs_[station];
  plc.reload_errors.clear();
  (is_taken ? plc.warnings : plc.reload_errors) = std::move(diagnostics);
}

void Director::before_scan() {
  if (recorder_) recorder_->before_scan();
  for (const auto& [station, has_probes] : watched_) {
    if (plant().plc(station).next_scan() == plant_.next_scan()) plant_.plc(station).forget_power();
  }
}

void Director::after_scan() {
  history_.after_scan();
  for (const std::size_t station : plant_.scanned()) {
    ScanNumber& faulty_scan = plcs_[station].faulty_scan;
    const bool is_faulty = plant().plc(station).state().mode == Mode::fault;
    if (is_faulty != (faulty_scan != 0)) faulty_scan = is_faulty ? history_.scans() : 0;
  }
  for (auto& [station, has_probes] : watched_) has_probes = has_probes || has_scanned(station);
  for (auto& [client, sampler] : samplers_) sampler.sample(plant_, history_.scans());
  if (recorder_) recorder_->after_scan();
  if (!breakpoints_.is_empty()) {
    hit_ = breakpoints_.check(plant_);
    if (hit_) set_paused(true);
  }
  apply_at_once(buttons_.after_scan(plant_));
}

void Director::before_stimulus(std::optional<std::size_t> served) {
  if (recorder_) recorder_->before_stimulus(served);
}

void Director::note(const Stimulus& stimulus) {
  history_.note(stimulus);
  if (recorder_) recorder_->note(stimulus);
  if (const auto* reload = std::get_if<stimulus::Reload>(&stimulus)) {
    PlcStatus& plc = plcs_[reload->station];
    ++plc.revision;
    if (recorder_) {
      warn(reload->station,
           {Severity::warning,
            {reload->program->sources.front(), 0},
            "the recording has ended, since the program was changed: stop it to get its test"});
    }
    breakpoints_.follow(plant_, reload->station, *std::exchange(plc.program, reload->program));
    stepping_.reset();
    update_watches();
  }
  // The scan that is being stepped through starts from something else now.
  if (stepping_) run_into_scan(stepping_->station, stepping_->instructions);
}

}  // namespace hashigo::monitor
