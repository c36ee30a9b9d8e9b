#include "engine/fast_counter.hpp"

#include <algorithm>

#include "engine/terminals.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

using Effect = Comparison::Effect;
using Phases = CounterWiring::Phases;

constexpr Offset bytes_per_row = 6;

/// Which of a zone's three bits is on. Bounds the wrong way round compare with the larger alone.
int zone_of(const Comparison& zone, std::int32_t value) {
  if (value < zone.value) return 0;
  return (zone.value > zone.high ? value == zone.value : value < zone.high) ? 1 : 2;
}

Offset row_at(const Comparison& table, int row) {
  return table.table + static_cast<Offset>(row) * bytes_per_row;
}

}  // namespace

FastCounter::FastCounter(const Cpu& cpu, int number)
    : number_(number),
      wiring_(&cpu.model.hardware.fast_counters.at(number)),
      value_(cpu.memory.get<std::int32_t>(device(cpu))),
      shown_(value_) {}

int FastCounter::reset_input(const Cpu& cpu) const {
  return wiring_->reset_enable == nowhere || cpu.bit(wiring_->reset_enable) ? wiring_->reset : no_input;
}

bool FastCounter::is_started() const {
  return std::any_of(watches_.begin(), watches_.end(),
                     [](const Watch& one) { return one.comparison.starts_counter; });
}

InputSet FastCounter::inputs(const Cpu& cpu) const {
  InputSet set;
  if (!is_started()) return set;
  for (const int input : {wiring_->first, wiring_->second, reset_input(cpu), wiring_->start}) {
    if (input != no_input) set.set(static_cast<std::size_t>(input));
  }
  return set;
}

void FastCounter::add(Cpu& cpu, const Comparison& comparison) {
  for (Watch& watch : watches_) {
    if (watch.statement != cpu.statement) continue;
    watch.comparison = comparison;
    return;
  }
  const int row = comparison.effect == Effect::table ? cpu.word(cpu.roles().table_row) : 0;
  if (row < 0 || (row > 0 && row >= comparison.rows)) {
    throw Problem("{} is {}, and the row to start at must be from 0 to {}",
                  cpu.model.name_at(cpu.roles().table_row), row, comparison.rows - 1);
  }
  watches_.push_back({cpu.statement, comparison, row});
}

void FastCounter::remove(const Cpu& cpu) {
  std::erase_if(watches_, [&](const Watch& watch) { return watch.statement == cpu.statement; });
}

void FastCounter::check_limits(Cpu& cpu, int& limited) const {
  int points = 0;
  int zones = 0;
  for (const Watch& watch : watches_) {
    const Effect effect = watch.comparison.effect;
    if (const int most = cpu.model.hardware.most_comparisons; most > 0) {
      if (effect == Effect::contact || ++limited <= most) continue;
      cpu.statement = watch.statement;
      if (!cpu.shows_errors())
        throw Problem("only {} comparisons of high-speed counters can run at a time", most);
      cpu.fail("more comparisons of high-speed counters run than the hardware has room for",
               error::wrong_device);
      continue;
    }
    if (effect == Effect::table ? ++limited <= 1 : effect == Effect::zone ? ++zones <= 1 : ++points <= 2)
      continue;
    cpu.statement = watch.statement;
    if (effect == Effect::table) throw Problem("only one DHSCT can run at a time");
    throw Problem("{} can run only two of DHSCS and DHSCR, and one DHSZ, at a time",
                  cpu.model.name_at(spec(cpu).contact));
  }
}

/// The counts of the last step, as rises for up and falls for down.
Edges FastCounter::pulses(Cpu& cpu, const InputLines& lines) const {
  const InputLine& first = lines.fast(wiring_->first);
  const Offset direction = spec(cpu).direction;
  if (wiring_->phases == Phases::one)
    return cpu.bit(direction) ? Edges{0, first.fresh.rises} : Edges{first.fresh.rises, 0};

  const InputLine& second = lines.fast(wiring_->second);
  Edges counts{first.fresh.rises, second.fresh.rises};
  if (wiring_->phases == Phases::two) {
    // It counts the edges of B that come while A is on.
    const int lead = second.raw.taken == 0 ? 0 : lead_of(first.raw.wave, second.raw.wave);
    const bool both = lead == 0 && first.raw.level();
    counts = {lead > 0 || both ? second.fresh.rises : 0, lead < 0 || both ? second.fresh.falls : 0};
  }
  if (counts.rises > 0 && counts.falls > 0) {
    cpu.set_bit(direction, second.raw.time_of_last(true) > first.raw.time_of_last(true));
  } else if (counts.any()) {
    cpu.set_bit(direction, counts.falls > 0);
  }
  return counts;
}

void FastCounter::count(Cpu& cpu, const InputLines& lines, Interrupts& interrupts) {
  const int reset = reset_input(cpu);
  if (!is_started()) return;
  const bool was_held = cpu.flag(spec(cpu).reset) || (reset != no_input && lines.fast(reset).was_on());
  const bool was_started = wiring_->start == no_input || lines.fast(wiring_->start).was_on();
  const Edges counts = was_started && !was_held ? pulses(cpu, lines) : Edges{};
  if (counts.any()) {
    value_ = static_cast<std::int32_t>(value_ + counts.rises - counts.falls);
    const std::int32_t reached = value_;
    for (Watch& watch : watches_) react(cpu, watch, reached, counts.rises > counts.falls, interrupts);
    warn_if_too_fast(cpu, lines);
  }
  if (was_held || (reset != no_input && lines.fast(reset).raw.level())) value_ = 0;
}

void FastCounter::warn_if_too_fast(Cpu& cpu, const InputLines& lines) const {
  for (const int input : {wiring_->first, wiring_->second}) {
    if (input == no_input) continue;
    const double rated = wiring_->max_frequency.value_or(
        cpu.model.hardware.fast_inputs[static_cast<std::size_t>(input)].max_frequency);
    // A ramp may end a rounding above its top speed.
    if (lines.fast(input).raw.wave.speed_at(cpu.now) > rated + 0.5) {
      cpu.notices.add({first_statement(),
                       "the pulses are faster than the counter is rated for: the hardware may miss some"});
    }
  }
}

void FastCounter::react(Cpu& cpu, Watch& watch, std::int32_t reached, bool is_up, Interrupts& interrupts) {
  const Comparison& comparison = watch.comparison;
  const auto drive = [&](unsigned bits) {
    for (int i = 0; i < comparison.target_bits; ++i)
      drive_at_once(cpu, comparison.target + static_cast<Offset>(i), ((bits >> i) & 1U) != 0);
  };
  const Offset row = row_at(comparison, watch.row);
  if (comparison.effect == Effect::zone) return drive(1U << zone_of(comparison, reached));
  if (comparison.effect == Effect::contact) {
    if (std::int64_t{reached} + (is_up ? 0 : 1) == comparison.value) drive(is_up ? 1 : 0);
    return;
  }
  if (reached != (comparison.effect == Effect::table ? cpu.memory.get<std::int32_t>(row) : comparison.value))
    return;

  if (comparison.effect == Effect::table) {
    drive(cpu.memory.get<std::uint16_t>(row + 4));
    const bool was_last = watch.row + 1 == comparison.rows;
    if (was_last || watch.row == 0) cpu.set_bit(cpu.roles().table_done, was_last);
    watch.row = was_last ? 0 : watch.row + 1;
    cpu.memory.set(cpu.roles().table_row, static_cast<std::int16_t>(watch.row));
  } else if (comparison.effect == Effect::interrupt) {
    interrupts.raise(cpu, *InterruptPointer::from_number(cpu.model, comparison.target));
  } else if (comparison.effect == Effect::clear_counter) {
    value_ = 0;
  } else {
    drive(comparison.effect == Effect::set ? 1 : 0);
  }
}

std::int64_t FastCounter::distance(const Cpu& cpu, bool up) const {
  std::int64_t least = endless;
  const auto consider = [&](std::int64_t target) {
    // Standing on a target, it could leave and come back between two looks.
    least = std::min<std::int64_t>(
        least, std::max(static_cast<std::uint32_t>(up ? target - value_ : value_ - target), 1U));
  };
  for (const auto& [statement, comparison, row] : watches_) {
    if (comparison.effect == Effect::contact) {
      consider(std::int64_t{comparison.value} - (up ? 0 : 1));
      continue;
    }
    if (comparison.effect != Effect::zone) {
      consider(comparison.effect == Effect::table ? cpu.memory.get<std::int32_t>(row_at(comparison, row))
                                                  : comparison.value);
      continue;
    }
    if (cpu.memory.get_group(comparison.target, 3) != 1U << zone_of(comparison, value_)) return 1;
    // Each zone's first value that way, the one that the ring wraps to included.
    for (const std::int64_t bound :
         {std::int64_t{comparison.value}, std::int64_t{comparison.value} + 1, std::int64_t{comparison.high},
          std::int64_t{std::numeric_limits<std::int32_t>::min()}}) {
      consider(up ? bound : bound - 1);
    }
  }
  return least;
}

Duration FastCounter::next_event(const Cpu& cpu, const InputLines& lines) const {
  Duration next = never;
  if (!is_started() || cpu.flag(spec(cpu).reset)) return next;
  bool is_counting = true;
  if (const int reset = reset_input(cpu); reset != no_input) {
    next = lines.fast(reset).raw.next_edge();
    is_counting = !lines.fast(reset).raw.level();
  }
  if (wiring_->start != no_input) {
    next = std::min(next, lines.fast(wiring_->start).raw.next_edge());
    is_counting = is_counting && lines.fast(wiring_->start).raw.level();
  }
  if (!is_counting) return next;

  const WaveReader& first = lines.fast(wiring_->first).raw;
  if (wiring_->phases == Phases::one)
    return std::min(next, first.time_of_next(true, distance(cpu, !cpu.bit(spec(cpu).direction))));
  const WaveReader& second = lines.fast(wiring_->second).raw;
  if (wiring_->phases == Phases::up_down) {
    return std::min({next, first.time_of_next(true, distance(cpu, true)),
                     second.time_of_next(true, distance(cpu, false))});
  }
  const int lead = lead_of(first.wave, second.wave);
  return std::min(next,
                  lead == 0 ? second.next_edge() : second.time_of_next(lead > 0, distance(cpu, lead > 0)));
}

void FastCounter::show(Cpu& cpu) {
  shown_ = value_;
  peeked_.reset();
  cpu.memory.set(device(cpu), shown_);
}

void FastCounter::adopt(const Cpu& cpu) {
  value_ = shown_ = cpu.memory.get<std::int32_t>(device(cpu));
  peeked_.reset();
}

void FastCounter::take_write(const Cpu& cpu) {
  if (cpu.model.hardware.most_comparisons > 0 && cpu.memory.get<std::int32_t>(device(cpu)) != shown_)
    adopt(cpu);
}

void FastCounter::defend(Cpu& cpu) const {
  if (cpu.memory.get<std::int32_t>(device(cpu)) == shown_) return;
  cpu.memory.set(device(cpu), shown_);
  cpu.notices.add(
      {first_statement(),
       "the counter was written while it ran, which has no effect: stop it first, or use DHCMOV"});
}

}  // namespace hashigo
