// The words in which a vendor's library of motion blocks is written.
#pragma once

#include "instructions/motion/behaviours.hpp"

namespace hashigo::blocks::mc {

/// The pins of a block that `Instance` holds, which are named by the fields of a sample of it.
template <class Instance>
class Declaring {
 public:
  static constexpr Instance its{};

  template <class Field>
  Declaring& in(std::string_view names, TypeName type, const Field& field) {
    return add(Section::input, names, type, &field, &field);
  }
  /// With another initial value than the field's own.
  template <class Field>
  Declaring& in(std::string_view names, TypeName type, const Field& field, Field initial) {
    return add(Section::input, names, type, &field, &initial);
  }
  template <class Field>
  Declaring& out(std::string_view names, TypeName type, const Field& field) {
    return add(Section::output, names, type, &field, &field);
  }
  template <class Field>
  Declaring& own(std::string_view names, TypeName type, const Field& field) {
    return add(Section::hidden, names, type, &field, &field);
  }
  Declaring& in_out(std::string_view names, TypeName type, const Offset& field) {
    return add(Section::in_out, names, type, &field, &field);
  }

  Declaring& axis(std::string_view names = "Axis") { return in_out(names, axis_ref_type(), its.axis); }
  Declaring& execute(std::string_view name = "Execute") { return in(name, "BOOL", its.execute); }
  Declaring& updates() {
    return in("ContinuousUpdate", "BOOL", its.updates).own("(updating)", "BOOL", its.is_updating);
  }
  Declaring& velocity(std::string_view names = "Velocity") { return in(names, "LREAL", its.velocity); }
  Declaring& braking() { return in("Deceleration", "LREAL", its.deceleration).in("Jerk", "LREAL", its.jerk); }
  Declaring& ramps() { return in("Acceleration", "LREAL", its.acceleration).braking(); }
  Declaring& done(std::string_view names = "Done") { return out(names, "BOOL", its.done); }
  Declaring& reached(std::string_view names) { return out(names, "BOOL", its.reached); }
  /// Busy, Error and ErrorID.
  Declaring& busy() { return out("Busy", "BOOL", its.busy).errors(); }
  /// The same, with Active and CommandAborted.
  Declaring& handshake() {
    return out("Busy", "BOOL", its.busy)
        .out("Active", "BOOL", its.active)
        .out("CommandAborted", "BOOL", its.aborted)
        .errors();
  }

  Pins pins;

 private:
  Declaring& errors() {
    return out("Error", "BOOL", its.error)
        .out("ErrorID", "WORD", its.code)
        .own("(before)", "BOOL", its.was_executing)
        .own("(ticket)", "UDINT", its.ticket);
  }

  Declaring& add(Section section, std::string_view names, TypeName type, const void* field,
                 const void* initial) {
    const auto offset = static_cast<const char*>(field) - reinterpret_cast<const char*>(&its);
    pins.push_back(members_for(section, names, type, static_cast<Offset>(offset), initial));
    return *this;
  }
};

template <class Instance>
inline constexpr const Instance& sample = Declaring<Instance>::its;

// What several vendors spell alike.
DataType buffer_modes(std::string_view name);
DataType plcopen_directions();
DataType activation_modes();
DataType start_modes();
Declaring<Reader> with_states(Declaring<Reader> pins, std::string_view synchronized);
Declaring<Reader> with_motion(Declaring<Reader> pins);
Declaring<Cammer> with_cam_scaling(Declaring<Cammer> pins);

template <const Vendor& vendor, auto run, class Instance>
Block motion_block(std::string_view name, std::string_view summary, const Declaring<Instance>& declared) {
  return block<Instance, call_as<Instance, vendor, run>>(name, summary, declared.pins);
}

}  // namespace hashigo::blocks::mc
