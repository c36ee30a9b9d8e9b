#include "monitor/why_writers.hpp"

#include <algorithm>

namespace hashigo::monitor {

using review::Effect;

StatementIndex WriterSearch::head_of(StatementIndex index) const {
  const bool is_in_rung = atlas_.diagram.rung_of(index) != nullptr;
  const auto is_head = [&](const Statement& one) {
    return !one.is_generated || (!is_in_rung && one.starts_statement);
  };
  while (index > 0 && !is_head(program_.statements[index])) --index;
  return index;
}

std::vector<std::uint8_t> WriterSearch::probes_for(const Writer& writer) const {
  std::vector<std::uint8_t> probes = trace_.probes();
  if (writer.visit != nullptr)
    std::ranges::copy_backward(writer.visit->probes, probes.begin() + writer.visit->statement + 1);
  return probes;
}

bool WriterSearch::has_power(const Writer& writer) const {
  const StatementIndex head = head_of(writer.statement);
  const ScanTrace::Visit* visit = writer.visit;
  if (visit == nullptr || visit->statement - head >= visit->probes.size()) return trace_.probes()[head] == 1;
  return visit->probes[visit->probes.size() - 1 - (visit->statement - head)] == 1;
}

bool WriterSearch::had_edge(const Writer& writer) const {
  const StatementIndex head = head_of(writer.statement);
  return writer.visit != nullptr && writer.visit->statement == head ? writer.visit->had_edge
                                                                    : trace_.had_edge(head);
}

bool WriterSearch::is_spent(const Writer& writer) const {
  const Form& form = *program_.statements[head_of(writer.statement)].form;
  // PLF waits for its power to end, so it is spent once it has none.
  const bool waits_for_fall = form.logic != nullptr && form.logic(false, false, true);
  return form.edge == Edge::of_power && trace_.turn_of(head_of(writer.statement)) != 0 &&
         (waits_for_fall ? has_power(writer) || !had_edge(writer) : has_power(writer) && had_edge(writer));
}

Writer::Result WriterSearch::result_of(const Writer& writer, bool is_on) const {
  using enum Writer::Result;
  if (writer.turn == 0 || writer.is_elsewhere) return nothing;
  const Statement& head = program_.statements[head_of(writer.statement)];
  const Form& form = *head.form;
  const bool power = has_power(writer);
  if (head.is_generated ||
      (form.role == Role::section && (form.runs_unpowered || (power && !is_spent(writer)))))
    return some_value;
  if (writer.effect == Effect::coil) {
    if (form.role == Role::master_control) return power ? on : off;
    if (form.logic != nullptr) return form.logic(power, false, had_edge(writer)) ? on : off;
    // The coil of a timer or a counter does not overrule its reset.
    return is_on ? some_value : nothing;
  }
  if (!power || is_spent(writer)) return nothing;
  return writer.effect == Effect::turns_on ? on : writer.effect == Effect::turns_off ? off : some_value;
}

/// Where an index has led to the bit, that run takes the place of what the program's text says.
void WriterSearch::add_indexed(std::vector<Writer>& writers, const ValueRef& bit) const {
  const auto writes_it = [&](const MovingOperand& one) {
    return one.is_written && one.bits.overlaps(BitSpan::of(bit));
  };
  for (Writer& writer : writers) {
    if (!writer.is_elsewhere || writer.turn != 0) continue;
    const bool is_list = !program_.statements[writer.statement].is_generated;
    writer.is_elsewhere =
        is_list && std::ranges::none_of(moving_operands(program_, writer.statement, memory_), writes_it);
  }
  for (const ScanTrace::Visit& visit : trace_.visits()) {
    if (!writes_it(visit)) continue;
    const StatementIndex head = head_of(visit.statement);
    const Statement& statement = program_.statements[head];
    const Writer found{
        statement.is_generated || statement.form->role == Role::section ? visit.statement : head,
        atlas_.instances.of(visit.statement, visit.instance), effect_of(statement), visit.turn, &visit};
    const auto known = std::ranges::find_if(writers, [&](const Writer& one) {
      return head_of(one.statement) == head && (one.is_elsewhere || one.instance == found.instance);
    });
    if (known == writers.end()) {
      writers.push_back(found);
    } else if (known->visit == nullptr || !has_power(*known) || has_power(found) ||
               found.effect == Effect::coil) {
      *known = found;
    }
  }
}

std::vector<Writer> WriterSearch::writers_of(const ValueRef& bit, bool is_on, ScanTrace::Turn before) const {
  std::vector<Occurrence> uses = atlas_.occurrences_of(bit);
  std::erase_if(
      uses, [](const Occurrence& one) { return one.access == Access::read || one.effect == Effect::none; });
  // A call writes an output of its instance only through the block's own source.
  if (std::ranges::any_of(uses, [](const Occurrence& one) { return one.kind == Occurrence::Kind::in_block; }))
    std::erase_if(uses, [](const Occurrence& one) { return one.kind == Occurrence::Kind::call; });
  std::vector<Writer> writers;
  for (const Occurrence& one : uses) {
    writers.push_back({.statement = one.statement,
                       .instance = one.instance,
                       .effect = one.effect,
                       .turn = trace_.turn_of(one.statement, place_of(one.instance)),
                       .is_elsewhere = one.is_indexed()});
  }
  add_indexed(writers, bit);
  // An index may reach almost anything, so those that do not are told of only if nothing else writes the bit.
  const auto is_far = [&](const Writer& one) {
    return one.is_elsewhere && std::ranges::any_of(uses, [&](const Occurrence& use) {
             return use.statement == one.statement && use.kind == Occurrence::Kind::far_index;
           });
  };
  if (!std::ranges::all_of(writers, is_far)) std::erase_if(writers, is_far);

  ScanTrace::Turn last = 0;
  for (Writer& one : writers) {
    if (one.turn < before) one.result = result_of(one, is_on);
    if (one.result != Writer::Result::nothing) last = std::max(last, one.turn);
    one.is_idle = one.is_elsewhere || (one.result == Writer::Result::nothing &&
                                       one.effect == (is_on ? Effect::turns_on : Effect::turns_off));
  }
  std::ranges::stable_sort(writers, {}, [&](const Writer& one) {
    return std::pair(one.result == Writer::Result::nothing || one.turn != last, one.is_idle);
  });
  return writers;
}

}  // namespace hashigo::monitor
