// The part of Plc that forces values, shows the power flow, and halts within a scan.

#include "engine/plc.hpp"

namespace hashigo {

/// What code keeps after the program's own memory lasts no longer than a scan, but for its probes.
void Plc::instrument(Probes probes) {
  const bool has_hooks =
      !forces().empty() || state_.board.instructions_left || state_.board.observer != nullptr;
  const CodeOptions options{probes, has_hooks, code_->options.engine};
  if (options == code_->options) return;
  const CodePtr old_code = std::exchange(code_, generate_code(code_->program, options));
  const Memory old_memory = std::exchange(state_.memory, code_->memory_at_power_on());
  state_.memory.copy_from(old_memory, {0, static_cast<Offset>(program().memory.size())});
  if (probes == old_code->options.probes) state_.memory.copy_from(old_memory, code_->probes);
}

void Plc::force(Force force) {
  state_.board.forces.add(std::move(force));
  instrument(code_->options.probes);
  hold_forces();
}

void Plc::release(std::string_view name) {
  state_.board.forces.remove(name);
  instrument(code_->options.probes);
}

void Plc::watch_power(bool is_on) { instrument(is_on ? Probes::power : Probes::none); }

std::span<const std::uint8_t> Plc::power_probes() const {
  return {state_.memory.at(code_->probes.offset),
          code_->options.probes == Probes::power ? code_->probes.size : 0};
}

void Plc::forget_power() {
  // A cyclic task shows its last run until the next, unless a scan is being stepped through.
  if (!state_.board.instructions_left && end_of_round(never) > next_scan()) return;
  if (code_->options.probes == Probes::power)
    std::memset(state_.memory.at(code_->probes.offset), unreached, code_->probes.size);
}

void Plc::halt_after(std::int64_t instructions) {
  state_.board.instructions_left = instructions;
  instrument(code_->options.probes);
}

void Plc::observe_statements(StatementObserver* observer) {
  state_.board.observer = observer;
  if (observer != nullptr) instrument(Probes::power);
}

}  // namespace hashigo
