#include "language/review/free_devices.hpp"

#include <algorithm>

#include "language/review/use_index.hpp"

namespace hashigo::review {
namespace {

/// What is taken although no statement may name it.
std::vector<Use> reservations(const Program& program) {
  std::vector<Use> reserved;
  for (const Special& special : program.model->specials) {
    reserved.push_back(
        {{special.device, special.device->area_of(special.numbers.first), special.numbers.first},
         special.numbers.count()});
  }
  if (!program.variables) return reserved;
  program.variables->for_each_leaf([&](const Leaf& leaf) {
    auto use = leaf.is_placed ? use_at(*program.model, leaf.extent(), Access::read) : std::nullopt;
    if (!use) return;
    if (use->is_in_image() && leaf.bit >= 0)
      use->bit = 8 * static_cast<int>(leaf.offset - use->first.offset()) + leaf.bit;
    reserved.push_back(*use);
  });
  return reserved;
}

/// Of one view of %I, %Q or %M: what no use of any size reaches.
void add_free_of_image(const Device& view, const std::vector<Use>& uses, std::vector<FreeRange>& ranges) {
  const Area& area = view.areas.front();
  const int width = view.is_dotted() ? 1 : 8 * static_cast<int>(size_of(area.type));
  std::vector<Range> taken;
  for (const Use& use : uses) {
    if (use.is_in_image() && use.first.device->name[1] == view.name[1])
      taken.push_back({use.bits_of_image().first / width, use.bits_of_image().last / width});
  }
  taken.push_back({area.numbers.last + 1, area.numbers.last + 1});
  std::ranges::sort(taken, {}, &Range::first);
  int next = area.numbers.first;
  for (const Range range : taken) {
    const Range gap{next, std::min(range.first - 1, area.numbers.last)};
    if (gap.count() > 0) ranges.push_back({&view, gap, false});
    next = std::max(next, range.last + 1);
  }
}

}  // namespace

std::vector<FreeRange> free_devices(const Program& program, const std::vector<Use>& uses) {
  const Model& model = *program.model;
  const std::vector<Use> reserved = reservations(program);
  const UseIndex taken(model, reserved, [](const Use& /*use*/) { return true; });
  const UseIndex named(model, uses, [](const Use& use) { return !use.is_uncertain; });
  const UseIndex reached(model, uses, &Use::is_uncertain);

  std::vector<FreeRange> ranges;
  for (const Device& device : model.devices) {
    if (device.kind == DeviceKind::current_value || device.kind == DeviceKind::coil_image ||
        device.kind == DeviceKind::buffer)
      continue;
    if (device.name.starts_with('%')) {
      std::vector<Use> all = uses;
      all.insert(all.end(), reserved.begin(), reserved.end());
      add_free_of_image(device, all, ranges);
      continue;
    }
    for (const Area& area : device.areas) {
      for (int number = area.numbers.first; area.use == Area::Use::general && number <= area.numbers.last;
           ++number) {
        const Offset offset = Address{&device, &area, number}.offset();
        // An index register lies on a special one.
        if (named.first_at(offset) != nullptr ||
            (device.kind != DeviceKind::index && taken.first_at(offset) != nullptr))
          continue;
        const bool is_uncertain = reached.first_at(offset) != nullptr;
        if (ranges.empty() || ranges.back().device != &device || ranges.back().numbers.last + 1 != number ||
            ranges.back().is_uncertain != is_uncertain)
          ranges.push_back({&device, {number, number}, is_uncertain});
        ranges.back().numbers.last = number;
      }
    }
  }
  return ranges;
}

}  // namespace hashigo::review
