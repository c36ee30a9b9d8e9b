#include "monitor/recorded_values.hpp"

#include <algorithm>
#include <set>

#include "monitor/named_values.hpp"

namespace hashigo::monitor {
namespace {

/// Beside the outputs.
constexpr std::size_t most_recorded_values = 20'000;

/// Gathers those of one PLC.
class ValueGatherer {
 public:
  ValueGatherer(const Plant& plant, std::size_t station, std::size_t room)
      : plant_(plant),
        station_(station),
        program_(plant.plc(station).program()),
        model_(*program_.model),
        room_(room) {}

  /// Where two names share memory the first stays, so the order is that of how much a name says.
  std::vector<RecordedValue> gather() && {
    for (const PlantValue& value : plant_.stations()[station_].outside_values()) add(value.name, false);
    for (const PulseOutputSpec& output : model_.hardware.pulse_outputs) {
      for (const Offset count : {output.position, output.total}) {
        if (const auto address = model_.address_at(count)) add(address->name() + ":i32", false, true);
      }
    }
    if (program_.variables) add_members("", program_.variables->globals, false);
    std::vector<review::Use> uses = review::uses_of(program_);
    for (const Address& output : devices_in_use(model_, uses, DeviceKind::output)) add(output.name(), true);
    std::ranges::stable_sort(uses, {}, [](const review::Use& use) {
      return std::tuple(use.is_uncertain, !use.writes(), -static_cast<int>(size_of(use.type)));
    });
    for (const review::Use& use : uses) add_devices(use);
    return std::move(values_);
  }

 private:
  void add(const std::string& name, bool is_result, bool is_count = false) {
    const PlantValue value = plant_.resolve(name, station_);
    const auto lies_in = [&](Extent extent) { return !value.is_outside && extent.overlaps(value.extent()); };
    const bool is_output = lies_in(model_.outputs) || lies_in(model_.output_image.bytes);
    if (lies_in(model_.inputs) || lies_in(model_.input_image.bytes) || (!is_output && room_ == 0)) return;
    if (!value.is_outside && !take_place(value)) return;
    room_ -= is_output ? 0 : 1;
    using Kind = RecordedValue::Kind;
    values_.push_back({value,
                       is_output                 ? Kind::output
                       : value.type == Type::bit ? Kind::bit
                                                 : Kind::word,
                       is_result, is_count});
  }

  /// False if the values so far cover it.
  bool take_place(const ValueRef& value) {
    const Extent extent = value.extent();
    if (value.shape == ValueRef::Shape::bit_of_word)
      return !taken_bytes_.contains(extent.offset) &&
             taken_bits_.emplace(extent.offset, value.bits % 8).second;
    const std::size_t before = taken_bytes_.size();
    // A string's first character stands for it.
    for (Offset byte = 0; byte < size_of(value.type); ++byte) taken_bytes_.insert(extent.offset + byte);
    return taken_bytes_.size() > before;
  }

  /// What an AXIS_REF holds, the axis's own values say better.
  bool is_axis(const Member& global) const {
    const auto is_its = [&](const auto& axis) { return axis.variable == global.offset; };
    return std::ranges::any_of(program_.motion.axes, is_its) || std::ranges::any_of(program_.axes, is_its);
  }

  /// Of the instance of a block, only its outputs and retained variables count, and those of the instances
  /// within it.
  void add_members(const std::string& owner, const DataType& type, bool is_instance) {
    for (const Member& member : type.members) {
      const bool is_block = member.type->innermost().kind == DataType::Kind::block;
      const bool is_elapsed_time = is_instance && member.name == "ET";
      if (member.is_alias || member.is_constant || is_elapsed_time ||
          (owner.empty() && !is_block && is_axis(member)))
        continue;
      if (member.section == Section::in_out || member.section == Section::temporary ||
          member.section == Section::hidden)
        continue;
      if (is_instance && !is_block && member.section != Section::output && !member.is_retained) continue;
      const std::string name = owner.empty() ? member.name : owner + '.' + member.name;
      const bool is_program = owner.empty() && is_block && member.type->name == member.name;
      is_program ? add_members(name, *member.type, false) : add_variable(name, *member.type);
    }
  }

  void add_variable(const std::string& name, const DataType& type) {
    if (type.kind == DataType::Kind::array) {
      for (int i = 0; i < type.bounds.count() && room_ > 0; ++i)
        add_variable(fmt::format("{}[{}]", name, type.bounds.first + i), *type.element);
    } else if (!type.is_simple()) {
      add_members(name, type, type.kind == DataType::Kind::block);
    } else if (type.kind != DataType::Kind::pointer) {
      add(name, name.find('[') == std::string::npos);
    }
  }

  void add_devices(const review::Use& use) {
    const Address& first = use.first;
    const DeviceKind kind = first.device->kind;
    if (kind == DeviceKind::input || first.area->use != Area::Use::general) return;
    if (!seen_runs_.emplace(first.offset(), use.count, use.bit).second) return;
    const bool is_result = use.writes() && !use.is_uncertain && !use.is_table;
    if (use.is_in_image() && use.count <= 2) return add(use.name(), is_result);
    const bool is_wide = first.type() == Type::i16 && kind == DeviceKind::data && !use.is_uncertain &&
                         !use.is_in_image() && !is_text(use.type) && size_of(use.type) > 2;
    const int stride = is_wide ? static_cast<int>(size_of(use.type) / 2) : 1;
    for (Address one = first; one.number + stride <= first.number + use.count && room_ > 0;
         one.number += stride) {
      add(is_wide ? fmt::format("{}:{}", one.name(), type_name(use.type)) : one.name(), is_result);
      if (kind != DeviceKind::counter) continue;
      const Address count = model_.current_value(one);
      add(count.name(), is_result, size_of(count.type()) == 4);
    }
  }

  const Plant& plant_;
  std::size_t station_;
  const Program& program_;
  const Model& model_;
  std::size_t room_;
  std::vector<RecordedValue> values_;
  std::set<Offset> taken_bytes_;
  std::set<std::pair<Offset, unsigned>> taken_bits_;
  std::set<std::tuple<Offset, int, int>> seen_runs_;
};

}  // namespace

std::vector<RecordedValue> recorded_values(const Plant& plant) {
  const std::size_t stations = plant.stations().size();
  std::vector<RecordedValue> values;
  for (std::size_t station = 0; station < stations; ++station) {
    std::vector<RecordedValue> own = ValueGatherer(plant, station, most_recorded_values / stations).gather();
    std::ranges::stable_sort(
        own, {}, [](const RecordedValue& one) { return std::pair(one.value.is_outside, one.value.offset); });
    values.insert(values.end(), own.begin(), own.end());
  }
  std::ranges::stable_partition(
      values, [](const RecordedValue& one) { return one.kind == RecordedValue::Kind::output; });
  return values;
}

}  // namespace hashigo::monitor
