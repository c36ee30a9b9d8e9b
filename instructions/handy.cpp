// What the manuals call the handy instructions: ZRST, ALT and PID.

#include <algorithm>

#include "instructions/counters.hpp"
#include "instructions/families.hpp"
#include "instructions/pid.hpp"
#include "instructions/sampled_pid.hpp"
#include "instructions/timers.hpp"
#include "text/problem.hpp"

namespace hashigo::families {
namespace {

// If an index register puts the end of a zone before its start, only the start is cleared.

template <class T, Kinds accepted>
void clear_zone(Cpu& cpu, Row<T, accepted, Access::write, 1> first, Row<T, accepted, Access::write, 1> last) {
  cpu.memory.clear({first.offset(), std::max(first.offset(1), last.offset(1)) - first.offset()});
}

template <Kinds accepted, void (*reset)(Cpu&, std::size_t)>
void reset_zone(Cpu& cpu, Numbered<accepted> first, Numbered<accepted> last) {
  for (std::size_t number = first.number; number <= std::max(first.number, last.number); ++number) {
    reset(cpu, number);
  }
  cpu.work_through(static_cast<Lint>(last.number) - static_cast<Lint>(first.number));
}

template <bool is_lenient>
void check_zone(const Model& /*model*/, std::span<const Operand> operands) {
  const Operand& first = operands[0];
  const Operand& last = operands[1];
  // Counters are reset by number, so a zone of them may go on from 16 bits to 32.
  const bool are_counters = (first.kind & kinds::any_counter) != 0 && (last.kind & kinds::any_counter) != 0;
  if (first.address.area != last.address.area && !(is_lenient && are_counters)) {
    throw Problem("{} and {} are not in one range of devices: clear each range with its own ZRST", first.text,
                  last.text);
  }
  if (!is_lenient && first.address.number > last.address.number) {
    throw Problem("the zone from {} to {} runs backwards: write the lower device first", first.text,
                  last.text);
  }
}

std::vector<Reach> zone_of(const Model& /*model*/, std::span<const Operand> operands) {
  const Address& first = operands[0].address;
  const Address& last = operands[1].address;
  if (operands[1].index) return {{first, Reach::unknown}};
  std::vector<Reach> zone{{first, std::clamp(last.number - first.number + 1, 1, first.room())}};
  if (last.area != first.area && last.number > first.number) {
    const int start = last.area->numbers.first;
    zone.push_back({{last.device, last.area, start}, last.number - start + 1});
  }
  return zone;
}

template <bool is_lenient>
Instruction clearing(std::string_view summary) {
  constexpr Kinds narrow = is_lenient ? kinds::any_counter : kinds::counter;
  std::vector<Form> forms{form_of<clear_zone<bool, kinds::coil>>("ZRST"),
                          form_of<clear_zone<Int, kinds::data>>("ZRST"),
                          form_of<reset_zone<kinds::timer, reset_timer>>("ZRST"),
                          form_of<reset_zone<narrow, reset_counter>>("ZRST")};
  if (!is_lenient)
    forms.push_back(form_of<reset_zone<kinds::wide_counter | kinds::fast_counter, reset_counter>>("ZRST"));
  return applied("ZRST", summary, std::move(forms))
      .with(&Form::check, check_zone<is_lenient>)
      .with(&Form::reaches, zone_of)
      .with(&Form::clears, true);
}

void alternate(Cpu& /*cpu*/, InOut<bool, kinds::coil> bit) { bit = !bit; }

}  // namespace

Family handy() {
  return {"Handy",
          {
              clearing<false>("Clears every device from D1 to D2"),
              clearing<true>("Clears every device from D1 to D2; with D2 below D1, only D1")
                  .as_variant("lenient"),
              function<alternate>("ALT", "Inverts a bit"),
              function<pid_step>(
                  "PID", "One step of PID control: set point, measured value, parameter block, output")
                  .without_pulse_form(),
              sampled_pid(),
          }};
}

}  // namespace hashigo::families
