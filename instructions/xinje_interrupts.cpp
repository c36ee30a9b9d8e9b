// The Xinje's blocks for the tasks that inputs start. Both name inputs by a mask, in which X3 is 8.

#include "instructions/hardware.hpp"
#include "instructions/xinje_errors.hpp"

namespace hashigo::blocks {
namespace {

bool has_inputs(const Model& model, std::uint32_t mask) {
  return std::uint64_t{mask} >> InputTriggers::count_on(model) == 0;
}

struct Enabler {
  std::uint32_t inputs = 0;
  /// Those that this instance has enabled.
  std::uint32_t held = 0;
  std::uint16_t comparisons = 0;
  std::int16_t code = 0;
  Bool enable = 0;
  Bool valid = 0;
  Bool busy = 0;
  Bool error = 0;
};

void enable_inputs(Context context, Enabler& pins) {
  pins.code = pins.enable == 0                              ? hsio_ok
              : !has_inputs(context.cpu.model, pins.inputs) ? hsio_port
              : pins.comparisons != 0                       ? hsio_parameter
                                                            : hsio_ok;
  if (pins.code == hsio_parameter)
    context.cpu.warn(
        "XJ_EnableInterrupt: the interrupts of comparisons are not emulated, so uiCompare must be 0");
  pins.error = pins.code != hsio_ok;
  pins.valid = pins.enable != 0 && pins.error == 0;
  std::optional<std::uint32_t>& enabled = context.cpu.hardware->input_triggers().enabled;
  const std::uint32_t others = enabled.value_or(0) & ~pins.held;
  pins.held = pins.valid != 0 ? pins.inputs : 0;
  enabled = others | pins.held;
}

struct EdgeWriter : Handshake {
  std::uint16_t inputs = 0;
  std::uint8_t edge = 0;
};

void write_edge(Context context, EdgeWriter& pins) {
  if (!pins.starts()) return;
  if (pins.inputs == 0 || !has_inputs(context.cpu.model, pins.inputs)) return pins.finish(hsio_port);
  if (pins.edge > static_cast<int>(TriggerEdge::both)) return pins.finish(hsio_parameter);
  auto& edges = context.cpu.hardware->input_triggers().edges;
  for (std::size_t input = 0; input < edges.size(); ++input) {
    if (((std::uint32_t{pins.inputs} >> input) & 1U) != 0)
      edges.at(input) = static_cast<TriggerEdge>(pins.edge);
  }
  pins.finish(hsio_ok);
}

}  // namespace

void xinje_interrupts(Library& library) {
  const DataType& error = hsio_error_type();
  library.share(error);
  library.blocks.push_back(block<Enabler, enable_inputs>(
      "XJ_EnableInterrupt", "Lets the inputs in the mask udiExternal start their tasks",
      {in("xEnable", "BOOL", &Enabler::enable), in("udiExternal", "UDINT", &Enabler::inputs),
       in("uiCompare", "UINT", &Enabler::comparisons), out("xValid", "BOOL", &Enabler::valid),
       out("xBusy", "BOOL", &Enabler::busy), out("xError", "BOOL", &Enabler::error),
       out("eErrorID", error, &Enabler::code), own("(held)", "UDINT", &Enabler::held)}));
  library.blocks.push_back(block<EdgeWriter, write_edge>(
      "XJ_WriteInterruptParameter",
      "Makes the inputs in the mask Port start their tasks on a rising (0), a falling (1) or either edge (2)",
      {in("Port", "UINT", &EdgeWriter::inputs), in("xExecute", "BOOL", &EdgeWriter::execute),
       in("byValue", "BYTE", &EdgeWriter::edge), out("xDone", "BOOL", &EdgeWriter::done),
       out("xBusy", "BOOL", &EdgeWriter::busy), out("xError", "BOOL", &EdgeWriter::error),
       out("eErrorID", error, &EdgeWriter::code), own("(before)", "BOOL", &EdgeWriter::was_executing)}));
}

}  // namespace hashigo::blocks
