// What programs for CODESYS and OpenPLC commonly take from their Standard, Standard64 and Util libraries.

#include <algorithm>

#include "instructions/function.hpp"
#include "instructions/standard_blocks.hpp"

namespace hashigo::blocks {
namespace {

using std::chrono::milliseconds;

struct Blinker {
  /// The PLC time at which the output last changed, in ns.
  std::int64_t changed = 0;
  std::uint32_t low = 0;
  std::uint32_t high = 0;
  Bool enable = 0;
  Bool was_enabled = 0;
  Bool output = 0;
};

/// It starts with the time on. While it is not enabled, the output stays as it is.
void blink(Context context, Blinker& lamp) {
  Cpu& cpu = context.cpu;
  const bool starts = rises(lamp.enable, lamp.was_enabled);
  if (lamp.enable == 0) return;
  const auto next_change = [&] {
    return std::clamp(Duration{lamp.changed}, Duration{}, cpu.now) +
           milliseconds{lamp.output != 0 ? lamp.high : lamp.low};
  };
  if (starts || cpu.now >= next_change()) {
    lamp.output = starts || lamp.output == 0;
    lamp.changed = cpu.now.count();
  }
  cpu.wake_at(std::max(next_change(), cpu.now + Duration{1}));
}

Block blinker() {
  using Self = Blinker;
  return block<Self, blink>(
      "BLINK", "OUT is on for TIMEHIGH and off for TIMELOW",
      {in("ENABLE", "BOOL", &Self::enable), in("TIMELOW", "TIME", &Self::low),
       in("TIMEHIGH", "TIME", &Self::high), out("OUT", "BOOL", &Self::output),
       own("(changed)", "LINT", &Self::changed), own("(before)", "BOOL", &Self::was_enabled)});
}

struct Limits {
  std::int16_t value = 0;
  std::int16_t high = 0;
  std::int16_t low = 0;
  Bool is_over = 0;
  Bool is_under = 0;
  Bool is_within = 0;
};

void switch_late(Context /*context*/, Limits& limits) {
  limits.is_under = limits.value < limits.low || (limits.is_under != 0 && limits.value <= limits.high);
}

void watch_limits(Context /*context*/, Limits& limits) {
  limits.is_over = limits.value > limits.high;
  limits.is_under = limits.value < limits.low;
  limits.is_within = limits.is_over == 0 && limits.is_under == 0;
}

std::vector<Block> limit_watchers() {
  const auto value = in("IN", "INT", &Limits::value);
  const auto high = in("HIGH", "INT", &Limits::high);
  const auto low = in("LOW", "INT", &Limits::low);
  return {block<Limits, switch_late>("HYSTERESIS", "OUT comes on below LOW and goes off above HIGH",
                                     {value, high, low, out("OUT", "BOOL", &Limits::is_under)}),
          block<Limits, watch_limits>(
              "LIMITALARM", "Says whether IN is over, under or within its limits",
              {value, high, low, out("O", "BOOL", &Limits::is_over), out("U", "BOOL", &Limits::is_under),
               out("IL", "BOOL", &Limits::is_within)})};
}

struct Scaler {
  float value = 0;
  float in_least = 0;
  float in_most = 0;
  float out_least = 0;
  float out_most = 0;
  float result = 0;
  Bool error = 0;
};

void scale(Context /*context*/, Scaler& line) {
  const auto [least, most] = std::minmax(line.in_least, line.in_most);
  line.error = least == most || line.value < least || line.value > most;
  if (line.error != 0) return;
  const double share = (double{line.value} - line.in_least) / (double{line.in_most} - line.in_least);
  line.result = static_cast<float>(line.out_least + share * (double{line.out_most} - line.out_least));
}

Block scaler() {
  using Self = Scaler;
  return block<Self, scale>("LIN_TRAFO", "Scales IN from one range to another",
                            {in("IN", "REAL", &Self::value), in("IN_MIN", "REAL", &Self::in_least),
                             in("IN_MAX", "REAL", &Self::in_most), in("OUT_MIN", "REAL", &Self::out_least),
                             in("OUT_MAX", "REAL", &Self::out_most), out("OUT", "REAL", &Self::result),
                             out("ERROR", "BOOL", &Self::error)});
}

/// A byte, and a BOOL for each of its bits.
struct Packing {
  std::uint8_t byte = 0;
  std::array<Bool, 8> bits{};
};

void pack(Context /*context*/, Packing& packing) {
  unsigned byte = 0;
  for (std::size_t i = 0; i < packing.bits.size(); ++i) byte |= packing.bits[i] != 0 ? 1U << i : 0;
  packing.byte = static_cast<std::uint8_t>(byte);
}

void unpack(Context /*context*/, Packing& packing) {
  for (std::size_t i = 0; i < packing.bits.size(); ++i) packing.bits[i] = ((packing.byte >> i) & 1) != 0;
}

Pins packing_pins(Section byte, Section bits) {
  constexpr Bool off = 0;
  Pins pins{pin(byte, "B", "BYTE", &Packing::byte)};
  for (Offset i = 0; i < 8; ++i)
    pins.push_back(
        members_for(bits, fmt::format("B{}", i), "BOOL", Offset{offsetof(Packing, bits)} + i, &off));
  return pins;
}

struct OneBit {
  std::uint32_t word = 0;
  std::uint32_t result = 0;
  std::uint8_t number = 0;
  Bool bit = 0;

  std::uint32_t mask() const { return number < 32 ? 1U << number : 0; }
};

void extract(Context /*context*/, OneBit& call) { call.bit = (call.word & call.mask()) != 0; }
void put(Context /*context*/, OneBit& call) {
  call.result = call.bit != 0 ? call.word | call.mask() : call.word & ~call.mask();
}

std::vector<Function> bit_functions() {
  const auto word = in("X", "DWORD", &OneBit::word);
  const auto number = in("N", "BYTE", &OneBit::number);
  return {library_function<OneBit, extract>("EXTRACT", "Bit N of X",
                                            {word, number, out("Out", "BOOL", &OneBit::bit)}),
          library_function<OneBit, put>(
              "PUTBIT", "X with B as its bit N",
              {word, number, in("B", "BOOL", &OneBit::bit), out("Out", "DWORD", &OneBit::result)}),
          library_function<Packing, pack>("PACK", "Eight bits as a byte",
                                          packing_pins(Section::output, Section::input))};
}

template <class Count>
void add_counters(Library& library, const char* type) {
  append(library.blocks, counters<Count>({type, std::string("_") + type}));
}

}  // namespace

void codesys_standard(Library& library) {
  library.blocks = fine_timers("L", *elementary_type("LTIME"));
  add_counters<std::int16_t>(library, "INT");
  add_counters<std::int32_t>(library, "DINT");
  add_counters<std::int64_t>(library, "LINT");
  add_counters<std::uint32_t>(library, "UDINT");
  add_counters<std::uint64_t>(library, "ULINT");
  append(library.blocks, limit_watchers());
  append(library.blocks, {semaphore("BUSY"), blinker(), scaler(),
                          block<Packing, unpack>("UNPACK", "A byte as eight bits",
                                                 packing_pins(Section::input, Section::output))});
  library.functions = bit_functions();
  library.input_names = {{"LEN", "STR"},
                         {"LEFT", "STR SIZE"},
                         {"RIGHT", "STR SIZE"},
                         {"MID", "STR LEN POS"},
                         {"CONCAT", "STR1 STR2"},
                         {"FIND", "STR1 STR2"},
                         {"INSERT", "STR1 STR2 POS"},
                         {"DELETE", "STR LEN POS"},
                         {"REPLACE", "STR1 STR2 L P"}};
}

}  // namespace hashigo::blocks
