#include "monitor/why_skipped.hpp"

#include <algorithm>
#include <set>

namespace hashigo::monitor {
namespace {

constexpr std::size_t most_detours = 12;

class DetourSearch {
 public:
  DetourSearch(const Atlas& atlas, const ScanTrace& trace)
      : atlas_(atlas), program_(atlas.program()), trace_(trace) {}

  std::vector<Detour> found;

  void explain(StatementIndex index, const Instances::Entry* instance) {
    if (found.size() >= most_detours || !asked_.insert(index).second) return;
    StatementIndex first = index;
    while (first > 0 && !ends_routine(role_at(first - 1))) --first;
    const StatementIndex start = start_of_gap(first, index, instance);
    if (start == first) return explain_routine(first, index, instance);
    const StatementIndex last = start - 1;
    // A scan that is being stepped through waits there.
    const bool has_jumped = role_at(last) == Role::jump && trace_.probes()[last] == 1;
    if (trace_.turn_of(last) == trace_.last_turn() && !has_jumped) return found.push_back({"not_yet"});
    switch (role_at(last)) {
      case Role::jump: return found.push_back({"jump", last, "", instance});
      case Role::step: return found.push_back({"step", last, "", instance});
      case Role::section: return found.push_back({"", last, "", instance});
      case Role::branch:
      case Role::go_to:
        return found.push_back({"branch", deciding_branch(first, index, instance), "", instance});
      default: return;
    }
  }

 private:
  Role role_at(StatementIndex index) const { return program_.statements[index].form->role; }
  bool has_run(StatementIndex index, const Instances::Entry* instance) const {
    return trace_.turn_of(index, place_of(instance)) != 0;
  }

  /// The first of the statements up to `index` that were all passed over.
  StatementIndex start_of_gap(StatementIndex first, StatementIndex index,
                              const Instances::Entry* instance) const {
    while (index > first && !has_run(index - 1, instance)) --index;
    return index;
  }

  /// An arm of IF or CASE ends with a jump over the other arms, but it was the test that chose it.
  StatementIndex deciding_branch(StatementIndex first, StatementIndex index,
                                 const Instances::Entry* instance) const {
    const StatementIndex start = start_of_gap(first, index, instance);
    const Statement& last = program_.statements[start - 1];
    if (last.form->role == Role::branch || last.starts_statement) return start - 1;
    for (StatementIndex test = start; test-- > first;) {
      const StatementIndex target = program_.statements[test].partner;
      if (role_at(test) != Role::branch || target < start || target > index) continue;
      return has_run(test, instance) ? test : deciding_branch(first, test, instance);
    }
    return start - 1;
  }

  bool may_lead_to(const Statement& statement, StatementIndex first, StatementIndex last) const {
    const auto is_within = [&](StatementIndex index) { return index >= first && index <= last; };
    const Role role = statement.form->role;
    if (role == Role::invoke) return is_within(statement.partner);
    if ((role != Role::call && role != Role::jump) || statement.operands.empty()) return false;
    const Operand& pointer = statement.operands.front();
    return std::ranges::any_of(program_.labels, [&](const auto& label) {
      return is_within(label.second) &&
             (pointer.index ? label.first >= pointer.value : label.first == pointer.value);
    });
  }

  /// The scan has not entered the routine that starts at `first`.
  void explain_routine(StatementIndex first, StatementIndex index, const Instances::Entry* instance) {
    if (first == 0) return;
    for (const Task& task : program_.tasks) {
      if (task.label == first) return found.push_back({"task", {}, task.name});
    }
    for (const InterruptRoutine& routine : program_.interrupts) {
      if (routine.label >= first && routine.label <= index)
        return found.push_back({"interrupt", {}, name_of_routine(routine.label, routine.label)});
    }
    const std::size_t before = found.size();
    const UnitBody* body = program_.body_at(index);
    const bool is_its_body =
        instance == nullptr || body->is_shared() || body->variables == instance->variables;
    for (StatementIndex caller = 0; is_its_body && caller < program_.statements.size(); ++caller) {
      if ((caller < first || caller > index) && may_lead_to(program_.statements[caller], first, index))
        explain_call(caller);
    }
    if (found.size() == before)
      found.push_back(
          {"not_called", {}, instance != nullptr ? instance->name : name_of_routine(first, index)});
  }

  void explain_call(StatementIndex caller) {
    const bool has_come = has_run(caller, nullptr);
    // A call of a shared body that has run was one for another instance.
    if (found.size() >= most_detours || (has_come && role_at(caller) == Role::invoke)) return;
    const Instances::Entry* instance = atlas_.instances.of(caller);
    // No line stands for the call that a task makes.
    if (program_.body_at(caller) != nullptr || !program_.statements[caller].is_generated)
      found.push_back({"call", caller, "", instance});
    if (!has_come) explain(caller, instance);
  }

  std::string name_of_routine(StatementIndex first, StatementIndex index) const {
    const UnitBody* body = program_.body_at(index);
    if (body != nullptr && body->first == first) return body->unit;
    for (StatementIndex label = first; label <= index; ++label) {
      if (role_at(label) == Role::label) return program_.statements[label].text();
    }
    return program_.statements[first].text();
  }

  const Atlas& atlas_;
  const Program& program_;
  const ScanTrace& trace_;
  std::set<StatementIndex> asked_;
};

}  // namespace

std::vector<Detour> detours_around(const Atlas& atlas, const ScanTrace& trace, StatementIndex index,
                                   const Instances::Entry* instance) {
  DetourSearch search(atlas, trace);
  search.explain(index, instance);
  return std::move(search.found);
}

}  // namespace hashigo::monitor
