#include "engine/flow.hpp"

#include "text/problem.hpp"

namespace hashigo {

/// A loop that feeds it for ever would hang the hardware. Here it is stopped in the end.
void Flow::check_watchdog() {
  constexpr int most_budgets = 20;
  reach -= std::exchange(cpu_.extra_work, 0);
  if (reach >= 0) return;
  if (!std::exchange(cpu_.has_fed_watchdog, false) || budgets_ == most_budgets) {
    throw Problem("the watchdog tripped after {} instructions in one scan: look for a loop that does not end",
                  budgets_ * budget_);
  }
  ++budgets_;
  reach += budget_;
}

bool Flow::is_too_deep() {
  if (static_cast<int>(cpu_.call_depth) < cpu_.model.limits.calls) return false;
  if (!cpu_.shows_errors())
    throw Problem("subroutines nest only {} deep, and this call is one more", cpu_.model.limits.calls);
  cpu_.fail("subroutines nest too deep, so this call is left out", error::calls_too_deep);
  return true;
}

const Op* Flow::take_checked(const Op& op, const Jump& jump) {
  cpu_.statement = jump.from;
  check_watchdog();
  if (op.action == Action::end || op.action == Action::end_interrupt) {
    if (cpu_.call_depth > 0) throw Problem("a subroutine ran on to here: end it with SRET");
    if (is_interrupt_ != (op.action == Action::end_interrupt)) {
      throw Problem(
          "a jump has led {} an interrupt routine: only its pointer may start it, and only IRET end it",
          is_interrupt_ ? "out of" : "into");
    }
    return nullptr;
  }

  const auto found = jump.is_indirect ? find_pointer(cpu_, code_, jump) : jump.to;
  if (!found || (op.action == Action::enter_subroutine && is_too_deep())) {
    reach += jump.from + 1;
    return &op + 1;
  }
  if (op.action == Action::leave_subroutine) {
    if (cpu_.call_depth == 0)
      throw Problem("SRET was reached with no CALL: reach a subroutine by CALL, not by CJ");
    const Op* const caller = calls_.at(--cpu_.call_depth);
    const Jump& call = code_.jumps[caller->target];
    if (call.kept.size > 0) std::memcpy(cpu_.memory.at(call.kept.offset), saved_bits(call), call.kept.size);
    reach += call.from + 1;
    return caller + 1;
  }
  if (op.action == Action::enter_subroutine) {
    if (jump.kept.size > 0) std::memcpy(saved_bits(jump), cpu_.memory.at(jump.kept.offset), jump.kept.size);
    calls_.at(cpu_.call_depth++) = &op;
  }
  reach += found->statement;
  return &code_.ops[found->op];
}

}  // namespace hashigo
