// The timers, counters, edges and latches of IEC 61131-3.

#include "instructions/standard_blocks.hpp"

#include <algorithm>

#include "instructions/timers.hpp"

namespace hashigo::blocks {
namespace {

/// A `Count` of 32 bits is in ms, and one of 64 in ns.
template <class Count>
struct Timer {
  static constexpr std::int64_t unit = sizeof(Count) == 4 ? 1'000'000 : 1;
  /// In ns. It is 73 years, and no sum of two overflows.
  static constexpr std::int64_t longest = std::int64_t{1} << 61;

  /// The PLC time at which it began to count, in ns.
  std::int64_t start = 0;
  Count preset = 0;
  Count elapsed = 0;
  Bool in = 0;
  Bool q = 0;
  Bool was_in = 0;

  static std::int64_t in_ns(Count time) {
    return static_cast<std::int64_t>(std::min<std::uint64_t>(time, longest)) * unit;
  }

  void begin(const Cpu& cpu) {
    start = cpu.now.count();
    elapsed = 0;
  }

  /// True once the time is up.
  bool count(Cpu& cpu) {
    const std::int64_t now = cpu.now.count();
    // A retained timer was started by another run's clock.
    start = std::clamp(start, -longest, now - in_ns(elapsed));
    elapsed =
        static_cast<Count>(std::min<std::uint64_t>(static_cast<std::uint64_t>((now - start) / unit), preset));
    if (elapsed < preset) cpu.wake_at(Duration{start + in_ns(preset)});
    return elapsed == preset;
  }
};

template <class Count>
void delay_on(Context context, Timer<Count>& timer) {
  if (rises(timer.in, timer.was_in)) timer.begin(context.cpu);
  if (timer.in == 0) timer.elapsed = 0;
  timer.q = timer.in != 0 && (timer.q != 0 || timer.count(context.cpu));
}

template <class Count>
void delay_off(Context context, Timer<Count>& timer) {
  if (std::exchange(timer.was_in, timer.in) != 0 && timer.in == 0) timer.begin(context.cpu);
  if (timer.in != 0) timer.elapsed = 0;
  timer.q = timer.in != 0 || (timer.q != 0 && !timer.count(context.cpu));
}

template <class Count>
void pulse(Context context, Timer<Count>& timer) {
  if (rises(timer.in, timer.was_in) && timer.q == 0) {
    timer.begin(context.cpu);
    timer.q = 1;
  }
  timer.q = timer.q != 0 && !timer.count(context.cpu);
  if (timer.q == 0 && timer.in == 0) timer.elapsed = 0;
}

template <class Count>
std::vector<Block> timers(const std::string& prefix, TypeName time) {
  using Instance = Timer<Count>;
  const Pins pins{in("IN", "BOOL", &Instance::in),
                  in("PT", time, &Instance::preset),
                  out("Q", "BOOL", &Instance::q),
                  out("ET", time, &Instance::elapsed),
                  own(timer_start_pin, "LINT", &Instance::start),
                  own("(before)", "BOOL", &Instance::was_in)};
  return {
      block<Instance, delay_on<Count>>(prefix + "TON", "Q comes on once IN has been on for PT", pins),
      block<Instance, delay_off<Count>>(prefix + "TOF", "Q stays on for PT after IN goes off", pins),
      block<Instance, pulse<Count>>(prefix + "TP", "Q is on for PT from when IN comes on", pins),
  };
}

struct Trigger {
  Bool clock = 0;
  Bool q = 0;
  Bool before = 0;
};

template <bool on_rise>
void trigger(Context /*context*/, Trigger& edge) {
  edge.q = (std::exchange(edge.before, edge.clock) != 0) != on_rise && (edge.clock != 0) == on_rise;
}

template <bool on_rise>
Block edge(std::string_view name, std::string_view summary) {
  return block<Trigger, trigger<on_rise>>(name, summary,
                                          {in("CLK", "BOOL", &Trigger::clock), out("Q", "BOOL", &Trigger::q),
                                           own("(before)", "BOOL", &Trigger::before)});
}

struct Latch {
  Bool set = 0;
  Bool reset = 0;
  Bool q = 0;
};

void set_wins(Context /*context*/, Latch& latch) {
  latch.q = latch.set != 0 || (latch.q != 0 && latch.reset == 0);
}
void reset_wins(Context /*context*/, Latch& latch) {
  latch.q = latch.reset == 0 && (latch.q != 0 || latch.set != 0);
}

Pins latch_pins(const LatchNames& names) {
  return {in(names.set, "BOOL", &Latch::set), in(names.reset, "BOOL", &Latch::reset),
          out(names.output, "BOOL", &Latch::q)};
}

struct Semaphore {
  Bool claim = 0;
  Bool release = 0;
  Bool q = 0;
  Bool is_claimed = 0;
};

void hold_claim(Context /*context*/, Semaphore& semaphore) {
  const bool is_released = semaphore.release != 0 && semaphore.claim == 0;
  semaphore.q = semaphore.is_claimed != 0 && !is_released;
  semaphore.is_claimed = semaphore.claim != 0 || semaphore.q != 0;
}

}  // namespace

std::vector<Block> fine_timers(std::string_view prefix, const DataType& time) {
  return timers<std::uint64_t>(std::string(prefix), time);
}

Block set_latch(const LatchNames& names) {
  return block<Latch, set_wins>("SR", "A latch in which set wins", latch_pins(names));
}

Block reset_latch(const LatchNames& names) {
  return block<Latch, reset_wins>("RS", "A latch in which reset wins", latch_pins(names));
}

Block semaphore(std::string_view output) {
  return block<Semaphore, hold_claim>(
      "SEMA", "A latch that shows CLAIM from the next call on, and RELEASE at once; CLAIM wins",
      {in("CLAIM", "BOOL", &Semaphore::claim), in("RELEASE", "BOOL", &Semaphore::release),
       out(output, "BOOL", &Semaphore::q), own("(claimed)", "BOOL", &Semaphore::is_claimed)});
}

std::vector<Block> standard() {
  std::vector<Block> all = timers<std::uint32_t>("", "TIME");
  append(all, counters<std::uint16_t>({"WORD"}));
  append(all, {edge<true>("R_TRIG", "Q is on for one call when CLK comes on"),
               edge<false>("F_TRIG", "Q is on for one call when CLK goes off"),
               set_latch({"SET1 S1", "RESET R", "Q1"}), reset_latch({"SET S", "RESET1 R1", "Q1"})});
  return all;
}

}  // namespace hashigo::blocks
