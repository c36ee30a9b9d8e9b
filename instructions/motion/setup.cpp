#include "instructions/motion/setup.hpp"

#include "instructions/block.hpp"

namespace hashigo {

void CamTableRef::write(Memory& memory, Offset table, const motion::CamCurve& curve) {
  const auto& points = curve.points();
  memory.set(table, static_cast<std::uint16_t>(points.size()));
  memory.set(table + offsetof(CamTableRef, longest_phase), points.back().phase);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const motion::CamPoint& point = points[i];
    memory.set(static_cast<Offset>(table + offsetof(CamTableRef, nodes) + i * sizeof(Node)),
               Node{point.phase, point.distance, point.velocity, point.acceleration,
                    i == 0              ? std::uint16_t{0}
                    : point.is_straight ? straight
                                        : quintic});
  }
}

motion::CamPtr CamTableRef::read(const Memory& memory, Offset table) {
  const auto own = memory.get<CamTableRef>(table);
  if (own.count > most_nodes) return nullptr;
  std::vector<motion::CamPoint> points;
  for (const Node& node : std::span(own.nodes).first(own.count)) {
    if (node.curve > straight && node.curve != quintic) return nullptr;
    points.push_back({node.phase, node.distance, node.velocity, node.acceleration, node.curve != quintic});
  }
  return motion::CamCurve::through(std::move(points));
}

AxisRef AxisSetup::first_shown() const {
  return {.actual = {.pulses_per_unit = pulses_per_unit,
                     .period = spec.period,
                     .is_linear = static_cast<std::int16_t>(spec.period == 0)},
          .commanded = {.kind = static_cast<std::int16_t>(spec.kind)},
          .settings = settings,
          .scale = scale,
          .is_reversed = static_cast<std::uint8_t>(is_reversed),
          .is_virtual = static_cast<std::uint8_t>(spec.kind == motion::Kind::virtual_axis)};
}

const DataType& axis_ref_type() {
  static const DataType states =
      blocks::enumeration("MC_AXIS_STATE",
                          "Power_off Errorstop Stopping Standstill Discrete_Motion Continuous_Motion "
                          "Synchronized_Motion Homing");
  static const DataType kinds =
      blocks::enumeration("MC_AXIS_TYPE", "PulseAxis EncoderAxis VirtualAxis DriveAxis");
  static const DataType type = [] {
    static constexpr AxisRef ref{};
    blocks::Layout layout("AXIS_REF", ref);
    const auto& [actual, commanded] = std::tie(ref.actual, ref.commanded);
    layout.add("nAxisState", states, commanded.state).add("nAxisType", kinds, commanded.kind);
    layout.add("bCommunication", "BOOL", commanded.is_connected);
    layout.add("fSetPosition", "LREAL", commanded.set.position)
        .add("fSetVelocity", "LREAL", commanded.set.velocity);
    layout.add("fSetAcceleration fActAcceleration", "LREAL", commanded.set.acceleration);
    layout.add("fActPosition", "LREAL", actual.position).add("fActVelocity", "LREAL", actual.velocity);
    layout.add("diSetPosition", "DINT", commanded.count)
        .add("diSetVelocity", "DINT", commanded.pulse_velocity);
    layout.add("diSetAcceleration diActAcceleration", "DINT", commanded.pulse_acceleration);
    layout.add("diActPosition", "DINT", actual.count).add("diActVelocity", "DINT", actual.pulse_velocity);
    layout.add("wAxisError", "WORD", commanded.error).add("wDriverError", "WORD", commanded.drive_error);
    layout.add("fUnits", "LREAL", actual.pulses_per_unit);
    layout.add("bHWplimit", "BOOL", commanded.switches[motion::positive_limit]);
    layout.add("bHWnlimit", "BOOL", commanded.switches[motion::negative_limit]);
    layout.add("bHome", "BOOL", commanded.switches[motion::home_switch]);
    layout.add("bSWplimit", "BOOL", actual.is_past_top).add("bSWnlimit", "BOOL", actual.is_past_bottom);
    layout.add("diIncrements", "DINT", ref.scale.pulses_per_turn);
    layout.add("fDistanceOfWorkBench", "REAL", ref.scale.units_per_turn);
    layout.add("diNumerator", "DINT", ref.scale.numerator)
        .add("diDenominator", "DINT", ref.scale.denominator);
    layout.add("bInvertDirection", "BOOL", ref.is_reversed).add("bVirtual", "BOOL", ref.is_virtual);
    const motion::Settings& settings = ref.settings;
    layout.add("fSWLimitEnable", "LREAL", settings.has_soft_limits);
    layout.add("fSWLimitPositive", "LREAL", settings.top).add("fSWLimitNegative", "LREAL", settings.bottom);
    layout.add("nHomeMethod", "INT", settings.homing_method);
    layout.add("fHomeVelocityFast", "LREAL", settings.homing_fast);
    layout.add("fHomeVelocitySlow", "LREAL", settings.homing_slow);
    layout.add("fHomeAcceleration", "LREAL", settings.homing_acceleration);
    layout.add("diHomingTimeOut", "DINT", settings.homing_timeout).add("iDirection", "INT", actual.direction);
    layout.add("fFactorVel", "LREAL", commanded.factors.velocity);
    layout.add("fFactorAcc", "LREAL", commanded.factors.acceleration);
    layout.add("fFactorJerk", "LREAL", commanded.factors.jerk).add("fFactorTor", "LREAL", ref.one);
    layout.add("iMovementType", "INT", actual.is_linear).add("fPositionPeriod", "LREAL", actual.period);
    layout.add("dwOwnerFBId", "DWORD", commanded.owner);
    layout.add("dwAccTime", "DWORD", settings.acceleration_time)
        .add("dwDecTime", "DWORD", settings.deceleration_time);
    layout.add("fStartVelocity", "LREAL", settings.start_velocity)
        .add("fEndVelocity", "LREAL", settings.end_velocity);
    layout.add("fSetTorque fActTorque", "LREAL", ref.zero).add("diSetTorque diActTorque", "DINT", ref.zero);
    layout.add("wImmediateStopErrCode", "WORD", ref.zero);
    layout.add("bDebugMode bImmediateStopErr bImmediateStopBusy bImmediateStopDone", "BOOL", ref.zero);
    return layout.type;
  }();
  return type;
}

const DataType& cam_table_type() {
  static constexpr CamTableRef table{};
  static constexpr const CamTableRef::Node& first = table.nodes.front();
  static const DataType spare = blocks::array_of(*elementary_type("WORD"), 3);
  static const DataType node = blocks::Layout("CAM_NODE", first)
                                   .add("fPhase", "LREAL", first.phase)
                                   .add("fDistance", "LREAL", first.distance)
                                   .add("fVelocity", "LREAL", first.velocity)
                                   .add("fAcceleration", "LREAL", first.acceleration)
                                   .add("wCurve", "WORD", first.curve)
                                   .add("align", spare, first.spare)
                                   .type;
  static const DataType nodes = blocks::array_of(node, CamTableRef::most_nodes);
  static const DataType type = blocks::Layout("CAM_TABLE_REF", table)
                                   .add("wPoints", "WORD", table.count)
                                   .add("fMaxPhase", "LREAL", table.longest_phase)
                                   .add("sCamNode", nodes, table.nodes)
                                   .type;
  return type;
}

}  // namespace hashigo
