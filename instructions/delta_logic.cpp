// The blocks of a Delta AS500E's logic instructions.

#include <algorithm>
#include <chrono>
#include <cmath>

#include "devices/time_literal.hpp"
#include "instructions/function.hpp"
#include "instructions/hardware.hpp"
#include "instructions/standard_blocks.hpp"

namespace hashigo::blocks {
namespace {

using namespace std::chrono;

struct ClockReader {
  std::uint16_t year = 0;
  std::uint16_t month = 0;
  std::uint16_t day = 0;
  std::uint16_t weekday = 0;
  std::uint16_t hour = 0;
  std::uint16_t minute = 0;
  std::uint16_t second = 0;
  Bool enable = 0;
  Bool done = 0;
};

void read_calendar(Context context, ClockReader& reader) {
  reader.done = reader.enable != 0;
  if (reader.done == 0) return;
  const sys_time<Duration> now{context.cpu.hardware->read_clock().since_1970};
  const sys_days today = floor<days>(now);
  const year_month_day date{today};
  const hh_mm_ss time{now - today};
  const auto word = [](auto value) { return static_cast<std::uint16_t>(value); };
  reader.year = word(int{date.year()});
  reader.month = word(unsigned{date.month()});
  reader.day = word(unsigned{date.day()});
  reader.weekday = word(weekday{today}.iso_encoding());
  reader.hour = word(time.hours().count());
  reader.minute = word(time.minutes().count());
  reader.second = word(time.seconds().count());
  context.cpu.wake_at(context.cpu.now + 1s - time.subseconds());
}

Block calendar_reader() {
  using Self = ClockReader;
  return block<Self, read_calendar>(
      "Sys_ReadTime", "Reads the calendar; Monday is 1",
      {in("Enable", "BOOL", &Self::enable), out("Done", "BOOL", &Self::done),
       out("Year", "UINT", &Self::year), out("Month", "UINT", &Self::month), out("Day", "UINT", &Self::day),
       out("Week", "UINT", &Self::weekday), out("Hour", "UINT", &Self::hour),
       out("Minute", "UINT", &Self::minute), out("Second", "UINT", &Self::second)});
}

struct RunTimeReader {
  std::int64_t time = 0;
  Bool enable = 0;
  Bool done = 0;
};

template <bool is_total>
void read_run_time(Context context, RunTimeReader& reader) {
  Cpu& cpu = context.cpu;
  reader.done = reader.enable != 0;
  if (reader.done == 0) return;
  reader.time = (is_total ? cpu.now : cpu.hardware->read_clock().since_power_on).count();
  cpu.wake_at(cpu.now + Duration{1});
}

template <bool is_total>
Block run_time_reader(std::string_view name, std::string_view summary, std::string_view output) {
  using Self = RunTimeReader;
  return block<Self, read_run_time<is_total>>(
      name, summary,
      {in("Enable", "BOOL", &Self::enable), out("Done", "BOOL", &Self::done),
       out(output, fine_time_type(), &Self::time)});
}

struct WatchdogReader {
  std::uint16_t priority = 0;
  std::uint16_t code = 0;
  Bool enable = 0;
  Bool valid = 0;
  Bool error = 0;
  Bool has_overrun = 0;
};

/// An overrun stops every task, so a program that still runs has had none.
void read_watchdog(Context context, WatchdogReader& reader) {
  constexpr std::uint16_t no_such_priority = 0x8800;
  const Range priorities = context.cpu.model.rules.priorities;
  const bool is_sound = reader.priority >= priorities.first && reader.priority <= priorities.last;
  reader.valid = reader.enable != 0 && is_sound;
  reader.error = reader.enable != 0 && !is_sound;
  reader.code = reader.error != 0 ? no_such_priority : 0;
}

Block watchdog_reader() {
  using Self = WatchdogReader;
  return block<Self, read_watchdog>(
      "Sys_WdgStatus", "Says whether a task has overrun its watchdog",
      {in("Enable", "BOOL", &Self::enable), in("TaskPriority", "UINT", &Self::priority),
       out("Valid", "BOOL", &Self::valid), out("Error", "BOOL", &Self::error),
       out("ErrorID", "WORD", &Self::code), out("Status", "BOOL", &Self::has_overrun)});
}

struct Modulator {
  /// The PLC time at which this period began, in ns.
  std::int64_t began = 0;
  std::int16_t width = 0;
  std::int16_t period = 0;
  Bool enable = 0;
  Bool was_enabled = 0;
  Bool output = 0;
};

void modulate(Context context, Modulator& wave) {
  Cpu& cpu = context.cpu;
  if (rises(wave.enable, wave.was_enabled)) wave.began = cpu.now.count();
  wave.output = wave.enable != 0 && wave.width > 0;
  if (wave.enable == 0 || wave.period <= 0) return;
  const milliseconds period{wave.period};
  const milliseconds width{wave.width};
  const Duration phase = (cpu.now - std::clamp(Duration{wave.began}, Duration{}, cpu.now)) % period;
  wave.began = (cpu.now - phase).count();
  wave.output = phase < width;
  cpu.wake_at(cpu.now - phase + (phase < width ? std::min(width, period) : period));
}

Block modulator() {
  using Self = Modulator;
  return block<Self, modulate>(
      "GPWM", "Out is on for In1 ms in every In2 ms",
      {in("Enable", "BOOL", &Self::enable), in("In1", "INT", &Self::width), in("In2", "INT", &Self::period),
       out("Out", "BOOL", &Self::output), own("(began)", "LINT", &Self::began),
       own("(before)", "BOOL", &Self::was_enabled)});
}

struct Controller {
  double integral = 0;
  double derivative = 0;
  /// The last deviation as it was, and as the dead band left it.
  double last_deviation = 0;
  double last_error = 0;
  float setpoint = 0;
  float present = 0;
  float proportional_gain = 0;
  float integral_gain = 0;
  float derivative_gain = 0;
  float filter_time = 0;
  float dead_band = 0;
  float most = 0;
  float least = 0;
  float manual_output = 0;
  float bias = 0;
  float output = 0;
  std::int32_t mode = 0;
  std::int32_t cycle = 0;
  Bool runs = 0;
  Bool was_running = 0;
  Bool is_manual = 0;
  Bool is_forward = 0;
  Bool has_crossed = 0;
  // The manual reserves these.
  Bool tracks_output = 0;
  Bool equation = 0;
  Bool derivative_source = 0;
  float shown_integral = 0;

  double limited(double value) const { return std::min<double>(std::max<double>(value, least), most); }

  /// Within the dead band it counts until it has crossed 0, and then not until it has left the band.
  double error(bool is_first) {
    const double deviation = (double{setpoint} - present) * (is_forward != 0 ? 1 : -1);
    const bool crosses = deviation == 0 || (!is_first && deviation * last_deviation < 0);
    has_crossed = std::abs(deviation) <= dead_band && (crosses || (!is_first && has_crossed != 0));
    last_deviation = deviation;
    return has_crossed != 0 ? 0 : deviation;
  }
};

/// Each call is one sample of CYCLE ms, however long ago the last one was.
void control(Context /*context*/, Controller& pid) {
  const bool is_first = rises(pid.runs, pid.was_running);
  if (pid.runs == 0) {
    pid.integral = pid.derivative = pid.output = 0;
    return;
  }
  if (pid.mode != 0)
    throw Problem("PID_MODE is {}, and only 0 runs: auto-tuning, which is 1, is not emulated", pid.mode);
  const auto positive = [](float value) { return std::max<double>(value, 0); };
  const double step = std::clamp(pid.cycle, 1, 40'000) / 1000.0;
  const double error = pid.error(is_first);
  const double change = is_first ? 0 : error - pid.last_error;
  pid.last_error = error;
  const double lag = positive(pid.filter_time);
  pid.derivative = (lag * pid.derivative + positive(pid.derivative_gain) * change) / (lag + step);
  const double rest = positive(pid.proportional_gain) * error + pid.derivative + pid.bias;
  if (pid.is_manual != 0) {
    pid.output = static_cast<float>(pid.limited(pid.manual_output));
    pid.integral = pid.output - rest;
    return;
  }
  // The integral grows only until the output is at its limit.
  const double grown = pid.integral + positive(pid.integral_gain) * error * step;
  pid.integral = error > 0 ? std::min(grown, std::max(pid.integral, pid.most - rest))
                           : std::max(grown, std::min(pid.integral, pid.least - rest));
  pid.output = static_cast<float>(pid.limited(rest + pid.integral));
}

Block controller() {
  using Self = Controller;
  return block<Self, control>("PID", "One step of a PID controller",
                              {in("PID_RUN", "BOOL", &Self::runs),
                               in("SV", "REAL", &Self::setpoint),
                               in("PV", "REAL", &Self::present),
                               in("PID_MODE", "DINT", &Self::mode),
                               in("PID_MAN", "BOOL", &Self::is_manual),
                               in("MOUT_AUTO", "BOOL", &Self::tracks_output),
                               in("CYCLE", "DINT", &Self::cycle),
                               in("Kc_Kp", "REAL", &Self::proportional_gain),
                               in("Ti_Ki", "REAL", &Self::integral_gain),
                               in("Td_Kd", "REAL", &Self::derivative_gain),
                               in("Tf", "REAL", &Self::filter_time),
                               in("PID_EQ", "BOOL", &Self::equation),
                               in("PID_DE", "BOOL", &Self::derivative_source),
                               in("PID_DIR", "BOOL", &Self::is_forward),
                               in("ERR_DBW", "REAL", &Self::dead_band),
                               in("MV_MAX", "REAL", &Self::most),
                               in("MV_MIN", "REAL", &Self::least),
                               in("MOUT", "REAL", &Self::manual_output),
                               in("BIAS", "REAL", &Self::bias),
                               in("I_MV", "REAL", &Self::shown_integral),
                               out("MV", "REAL", &Self::output),
                               own("(integral)", "LREAL", &Self::integral),
                               own("(derivative)", "LREAL", &Self::derivative),
                               own("(deviation)", "LREAL", &Self::last_deviation),
                               own("(error)", "LREAL", &Self::last_error),
                               own("(crossed)", "BOOL", &Self::has_crossed),
                               own("(before)", "BOOL", &Self::was_running)});
}

}  // namespace

void delta_logic(Library& library) {
  library.blocks = fine_timers("", fine_time_type());
  append(library.blocks, counters<std::uint32_t, true>({.type = "UDINT", .reset = "Reset", .load = "Load"}));
  append(library.blocks,
         {set_latch({"SET", "Reset", "Q"}), reset_latch({"SET", "Reset", "Q"}), semaphore("Q"),
          calendar_reader(),
          run_time_reader<true>("Sys_ReadTotalWorkTime", "Reads how long the PLC has run", "TotalWorkTime"),
          run_time_reader<false>("Sys_ReadPowerOnTime", "Reads the time since power came on", "PowerOnTime"),
          watchdog_reader(), controller(), modulator()});
  add_delta_functions(library);
}

}  // namespace hashigo::blocks
