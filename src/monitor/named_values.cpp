#include "monitor/named_values.hpp"

#include <fmt/core.h>

#include <map>

namespace hashigo::monitor {
namespace {

constexpr int longest_run = 32;
constexpr std::size_t most_known_names = 100'000;

bool differ(const Memory& a, const Memory& b, Offset offset, Offset size) {
  return std::memcmp(a.at(offset), b.at(offset), size) != 0;
}

std::vector<std::string> find_names(const Program& program, const Memory& a, const Memory& b,
                                    bool all_variables) {
  std::vector<std::string> names;
  for (const Device& device : program.model->devices) {
    // The words of %I, %Q and %M stand for all their sizes.
    if (device.name.starts_with('%') && !device.name.ends_with('W')) continue;
    for (const Area& area : device.areas) {
      for (Address one{&device, &area, area.numbers.first}; area.use != Area::Use::spare && one.room() > 0;
           ++one.number) {
        if (differ(a, b, one.offset(), size_of(area.type))) names.push_back(one.name());
      }
    }
  }
  if (!program.variables) return names;
  program.variables->for_each_leaf([&](const Leaf& leaf) {
    const auto mark = leaf.name.find('#');
    for (int i = 0; !leaf.is_hidden && i < leaf.numbers.count() && names.size() < most_known_names; ++i) {
      const Offset size = leaf.type->size;
      if (!all_variables && !differ(a, b, leaf.offset + static_cast<Offset>(i) * size, size)) continue;
      names.push_back(mark == std::string::npos
                          ? leaf.name
                          : fmt::format("{}{}]", leaf.name.substr(0, mark), leaf.numbers.first + i));
    }
  });
  return names;
}

}  // namespace

std::vector<std::string> names_that_differ(const Program& program, const Memory& a, const Memory& b) {
  return find_names(program, a, b, false);
}

std::vector<std::string> names_that_may_differ(const Program& program, const Memory& a, const Memory& b) {
  return find_names(program, a, b, true);
}

std::vector<Address> devices_in_use(const Model& model, const std::vector<review::Use>& uses,
                                    DeviceKind kind) {
  std::map<Offset, Address> found;
  for (const review::Use& use : uses) {
    if (const auto terminal = review::terminal_of(model, use); terminal && terminal->device->kind == kind)
      found.emplace(terminal->offset(), *terminal);
    if (use.first.device->kind != kind || use.is_uncertain || use.count > longest_run) continue;
    for (Address one = use.first; one.number < use.first.number + use.count; ++one.number)
      found.emplace(one.offset(), one);
  }
  std::vector<Address> devices;
  for (const auto& [offset, device] : found) devices.push_back(device);
  return devices;
}

}  // namespace hashigo::monitor
