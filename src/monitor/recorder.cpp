#include "monitor/recorder.hpp"

#include <algorithm>
#include <numeric>

#include "language/review/uses.hpp"
#include "monitor/named_values.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t longest_recording = std::size_t{4} << 20U;
constexpr std::size_t longest_line = 100;

std::string_view command_for(void (Plc::*action)()) {
  if (action == &Plc::stop) return "stop";
  if (action == &Plc::start) return "start";
  if (action == &Plc::warm_reset) return "warm-reset";
  if (action == &Plc::cold_reset) return "cold-reset";
  return action == &Plc::origin_reset ? "origin-reset" : "power-cycle";
}

/// A restart clears what was set at the start, unless it is latched or lies outside the PLC's memory.
bool is_lost_in_restart(const Program& program, const PlantValue& value) {
  const auto holds = [&](Extent extent) { return extent.contains(value.offset); };
  return !value.is_outside && !holds(program.model->inputs) && std::ranges::none_of(program.latched, holds);
}

const Plant& restarted(Loaded& loaded) {
  Plant& plant = *loaded.plant;
  for (std::size_t station = 0; station < plant.stations().size(); ++station)
    plant.apply(stimulus::Operation{station, &Plc::power_cycle});
  for (const Assignment& preset : loaded.presets) {
    const auto target = plant.find_again(preset.target);
    if (target && is_lost_in_restart(plant.stations()[target->station].plc.program(), *target))
      plant.apply(stimulus::Write{{*target, preset.value}});
  }
  return plant;
}

}  // namespace

Recorder::Recorder(Loaded& loaded, const std::string& settings)
    : plant_(restarted(loaded)),
      written_until_(plant_.next_scan()),
      next_scan_(written_until_),
      has_faulted_(plant_.stations().size()) {
  const Duration lead = lead_in();
  const DateTime clock = plant_.plc().state().calendar.time_at(written_until_ - lead);
  text_ = fmt::format(
      "# Recorded in the monitor. Each 'expect' is what the outputs did then.\n{}clock {}.{:09}\n\ntest a "
      "recording\n",
      settings, format_date_time(clock), clock.time_since_epoch() % 1s / 1ns);
  if (lead > Duration{}) {
    add("# Waits for the clock relays to be as they were.");
    for (const std::string& line :
         {std::string("stop"), "run " + format_duration(lead), std::string("power-cycle")})
      add(line);
  }
  std::vector<std::string> presets;
  for (const Assignment& preset : loaded.presets) {
    if (const auto target = plant_.find_again(preset.target)) presets.push_back(setting_for(*target));
  }
  add_each("set", presets);
  for (std::size_t station = 0; station < plant_.stations().size(); ++station) write_start(station);
}

Duration Recorder::lead_in() const {
  Duration period = 1ns;
  for (const Station& station : plant_.stations()) {
    const Roles& roles = station.plc.model().roles;
    if (station.plc.scan_time() != plant_.scan_time()) period = std::max<Duration>(period, 1s);
    for (const review::Use& use : review::uses_of(station.plc.program())) {
      const auto reads = [&](Offset relay) { return use.extent().contains(relay); };
      if (reads(roles.clock_10ms) || reads(roles.clock_100ms) || reads(roles.clock_1s))
        period = std::max<Duration>(period, 1s);
      if (reads(roles.clock_1min)) period = 1min;
    }
  }
  for (const Station& station : plant_.stations()) {
    const std::int64_t factor =
        station.plc.scan_time().count() / std::gcd(period.count(), station.plc.scan_time().count());
    if (factor > written_until_ / period) return written_until_ / plant_.scan_time() * plant_.scan_time();
    period *= factor;
  }
  return written_until_ % period / plant_.scan_time() * plant_.scan_time();
}

/// All that a new PLC would not have by itself.
void Recorder::write_start(std::size_t station) {
  const Station& own = plant_.stations()[station];
  const Plc& plc = own.plc;
  std::vector<std::string> values;
  for (const std::string& name : names_that_differ(plc.program(), plc.state().memory, plc.program().memory)) {
    const PlantValue value = plant_.resolve(name, station);
    const Address& device = value.address;
    const bool is_input = device.device != nullptr && device.device->kind == DeviceKind::input;
    const Special* special = device.device == nullptr ? nullptr : plc.model().special(device);
    if (!is_input && (special == nullptr || !special->read_only)) values.push_back(clause_for(value));
  }
  const Extent inputs = plc.model().inputs;
  for (Offset input = 0; input < inputs.size; ++input) {
    if (*plc.state().memory.at(plc.model().terminals.offset + input) != 0 &&
        !own.is_driven(static_cast<int>(input)))
      values.push_back(plant_.full_name(station, plc.model().name_at(inputs.offset + input)) + "=1");
  }
  for (const PlantValue& value : own.outside_values())
    values.push_back(clause_for(plant_.resolve(value.name, station)));
  add_each("set", values);
  for (const auto& [target, value] : plc.forces())
    add(fmt::format("force {}={}", plant_.full_name(station, target.name), target.format(value)));

  for (const Address& output :
       devices_in_use(plc.model(), review::uses_of(plc.program()), DeviceKind::output)) {
    const PlantValue value = plant_.resolve(output.name(), station);
    outputs_.push_back({value, plant_.read(value)});
  }
}

std::string Recorder::clause_for(const PlantValue& value) const {
  return fmt::format("{}={}", value.name, value.format(plant_.read(value)));
}

std::string Recorder::setting_for(const PlantValue& value) const {
  const Model& model = plant_.plc(value.station).model();
  PlantValue set = value;
  if (!value.is_outside && model.inputs.contains(value.offset))
    set.offset += model.terminals.offset - model.inputs.offset;
  return clause_for(set);
}

std::string Recorder::whose(std::size_t station) const {
  return plant_.stations().size() > 1 ? ' ' + plant_.stations()[station].name : "";
}

void Recorder::add(const std::string& line) {
  if (ending_.empty()) text_ += fmt::format("  {}\n", line);
  if (text_.size() > longest_recording) ending_ = "it had grown too long";
}

void Recorder::add_each(std::string_view command, const std::vector<std::string>& clauses) {
  std::string line;
  for (const std::string& clause : clauses) {
    if (line.size() + clause.size() > longest_line && !line.empty()) add(std::exchange(line, {}));
    line += fmt::format("{} {}", line.empty() ? command : "", clause);
  }
  if (!line.empty()) add(line);
}

void Recorder::catch_up() {
  if (next_scan_ <= written_until_) return;
  add("run " + format_duration(next_scan_ - written_until_));
  written_until_ = next_scan_;
}

void Recorder::after_scan() {
  next_scan_ = plant_.next_scan();
  for (const std::size_t station : plant_.scanned()) {
    const bool is_faulty = plant_.plc(station).state().mode == Mode::fault;
    if (is_faulty && !has_faulted_[station]) {
      catch_up();
      add("expect fault" + whose(station));
    }
    has_faulted_[station] = is_faulty;
  }
  std::vector<std::string> changed;
  for (Output& output : outputs_) {
    const Number now = plant_.read(output.value);
    if (std::exchange(output.shown, now) != now) changed.push_back(clause_for(output.value));
  }
  if (changed.empty()) return;
  catch_up();
  add_each("expect", changed);
}

void Recorder::note_request(const stimulus::Request& request) {
  const Model& model = plant_.plc(request.station).model();
  std::vector<std::string> values;
  for (Offset offset = request.written.offset; offset < request.written.end(); ++offset) {
    const auto device = model.address_at(offset);
    if (device && device->area->use != Area::Use::spare && (device->offset() == offset || values.empty()))
      values.push_back(setting_for(plant_.resolve(device->name(), request.station)));
  }
  add_each("set", values);
  if (request.remote != Remote::none)
    add((request.remote == Remote::run ? "start" : "stop") + whose(request.station));
}

void Recorder::note(const Stimulus& stimulus) {
  using namespace stimulus;
  const auto assign = [&](std::string_view command, const Assignment& one) {
    add(fmt::format("{} {}={}", command, one.target.name, one.target.format(one.value)));
  };
  catch_up();
  std::visit(
      Overloaded{
          [&](const Write& one) { assign("set", one); },
          [&](const stimulus::Force& one) { assign("force", one); },
          [&](const Release& one) { add("release " + plant_.full_name(one.station, one.name)); },
          [&](const Operation& one) { add(std::string(command_for(one.action)) + whose(one.station)); },
          [&](const Request& one) { note_request(one); },
          [&](const Characters& one) { add(fmt::format("send {} {}", one.name, hex_dump(one.bytes))); },
          [&](const Delivery& /*one*/) {
            add("# A packet came from the network, which a test cannot repeat.");
          },
          [&](const Stall& one) {
            add("stall " + format_duration(one.until - written_until_));
            written_until_ = one.until;
            next_scan_ = plant_.next_scan();
          },
          [&](const Reload& /*one*/) { ending_ = "the program was changed"; },
      },
      stimulus);
  // After a restart, the same fault is a new one.
  for (std::size_t station = 0; station < has_faulted_.size(); ++station) {
    if (has_faulted_[station]) has_faulted_[station] = plant_.plc(station).state().mode == Mode::fault;
  }
}

std::string Recorder::finish() {
  catch_up();
  std::vector<std::string> values;
  for (const Output& output : outputs_) values.push_back(clause_for(output.value));
  add_each("expect", values);
  return text_ + (ending_.empty() ? "" : fmt::format("  # The recording ended here, since {}.\n", ending_));
}

}  // namespace hashigo::monitor
