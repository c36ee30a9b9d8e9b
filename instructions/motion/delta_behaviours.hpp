// The Delta's motion blocks that PLCopen lacks.
#pragma once

#include "instructions/motion/behaviours.hpp"

namespace hashigo::blocks::mc {

/// Codes that only these blocks give.
namespace delta_code {
inline constexpr std::uint16_t trigger_input = 0x1018;
inline constexpr std::uint16_t probe_mode = 0x101C;
inline constexpr std::uint16_t probe_axis = 0x101D;
inline constexpr std::uint16_t cam_point = 0xA000;
inline constexpr std::uint16_t tappet = 0xA001;
inline constexpr std::uint16_t rotations = 0xA800;
inline constexpr std::uint16_t lead = 0xA801;
inline constexpr std::uint16_t axis_type = 0xA802;
inline constexpr std::uint16_t modulus = 0xA803;
inline constexpr std::uint16_t not_moving = 0xA809;
inline constexpr std::uint16_t round_phase = 0xA80A;
inline constexpr std::uint16_t stop_phase = 0xA80B;
inline constexpr std::uint16_t lag = 0xA818;
inline constexpr std::uint16_t hold_time = 0xA819;
inline constexpr std::uint16_t tappets_full = 0xA820;
}  // namespace delta_code

// In delta_axes.cpp.

struct PhaseStopper : Mover {
  Bool stops = 0;
  Bool was_stopping = 0;
  Bool is_stopping = 0;
  double round = 0;
  double phase = 0;
};

struct Combiner : Coupler {
  Offset second_master = 0;
  std::int16_t subtracts = 0;
  std::int16_t second_source = 0;
  double second_numerator = 0;
  double second_denominator = 0;
};

struct Catcher : Command {
  std::int16_t input = 0;
  std::int16_t mode = 0;
  /// What it waits for: nothing, the first edge, or the fall after a rise.
  std::uint8_t stage = 0;
  double position = 0;
  double falling_position = 0;
  double last_place = 0;
};

struct Mechanism : Command {
  std::uint8_t is_linear = 0;
  double input_turns = 0;
  double output_turns = 0;
  double lead = 0;
  double modulus = 0;
};

struct LagSetter : Command {
  double lag = 0;
  double hold_time = 0;
};

void stop_by_phase(Call& call, PhaseStopper& pins);
void stop_by_distance(Call& call, PhaseStopper& pins);
void follow_velocity(Call& call, Mover& pins);
void combine_axes(Call& call, Combiner& pins);
void leave_master(Call& call, Mover& pins);
void catch_once(Call& call, Catcher& pins);
void catch_always(Call& call, Catcher& pins);
void change_mechanism(Call& call, Mechanism& pins);
void switch_soft_limits(Call& call, Setter& pins);
void set_lag(Call& call, LagSetter& pins);
void read_alarm(Call& call, Reader& pins);

// In delta_cams.cpp. These have a table, and no axis.

struct PointEditor : Command {
  Offset table = 0;
  std::uint16_t number = 0;
  Bool reads_changed = 0;
  double phase = 0;
  double distance = 0;
  double velocity = 0;
  double acceleration = 0;
};

struct TappetEditor : Command {
  Offset table = 0;
  std::array<std::uint16_t, 8> numbers{};
  std::array<Bool, 8> levels{};
  std::int16_t forward = 0;
  std::int16_t backward = 0;
  double phase = 0;
};

void read_point(Call& call, PointEditor& pins);
void write_point(Call& call, PointEditor& pins);
void apply_points(Call& call, PointEditor& pins);
void read_tappet_levels(Call& call, TappetEditor& pins);
void read_tappet(Call& call, TappetEditor& pins);
void write_tappet(Call& call, TappetEditor& pins);
void add_tappet(Call& call, TappetEditor& pins);
void delete_tappet(Call& call, TappetEditor& pins);

}  // namespace hashigo::blocks::mc
