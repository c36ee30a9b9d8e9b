// What both engines do in the same way: running a behaviour, following jumps, and the watchdog.
#pragma once

#include "engine/indirect_call.hpp"

namespace hashigo {

inline bool run_call(Cpu& cpu, const Code& code, const Call& call) {
  cpu.statement = call.statement;
  return call.is_indirect ? call_indirectly(cpu, code, call) : call.behaviour(cpu, call.arguments.data());
}

/// Whether it can be part of no loop by itself, so that the watchdog need not look there.
inline bool is_forward_jump(const Op& op, const Jump& jump) {
  return op.action == Action::jump && !jump.is_indirect && jump.to.statement > jump.from;
}

/// One pass of the main program, an interrupt routine or a task.
class Flow {
 public:
  /// The statement that the pass could run straight on to before the watchdog trips. A jump moves it as far.
  std::int64_t reach;

  Flow(Cpu& cpu, const Code& code, Entry start)
      : reach((start.budget > 0 ? start.budget : cpu.model.limits.watchdog) + start.statement),
        cpu_(cpu),
        code_(code),
        budget_(reach - start.statement),
        is_interrupt_(start.statement != 0) {}

  /// The op to go on with, or null at the end of the pass. Throws Problem for a fault.
  const Op* take(const Op& op) {
    const Jump& jump = code_.jumps[op.target];
    reach -= jump.from + 1;
    if (!is_forward_jump(op, jump)) return take_checked(op, jump);
    reach += jump.to.statement;
    return &code_.ops[jump.to.op];
  }

 private:
  const Op* take_checked(const Op& op, const Jump& jump);
  void check_watchdog();
  bool is_too_deep();
  std::uint8_t* saved_bits(const Jump& call) {
    return cpu_.memory.at(call.saved + cpu_.call_depth * call.kept.size);
  }

  Cpu& cpu_;
  const Code& code_;
  std::int64_t budget_;
  bool is_interrupt_;
  /// How many times the watchdog has given its budget.
  int budgets_ = 1;
  /// Each CALL that is in progress.
  std::array<const Op*, Limits::most_calls> calls_;
};

}  // namespace hashigo
