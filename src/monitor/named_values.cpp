#include "monitor/named_values.hpp"

#include <fmt/core.h>

#include <map>

namespace hashigo::monitor {
namespace {

constexpr int longest_run = 32;

bool differ(const Memory& a, const Memory& b, Offset offset, Offset size) {
  return std::memcmp(a.at(offset), b.at(offset), size) != 0;
}

/// `is_wanted` is given the place and the size of each.
template <class Test>
void add_variables(const Program& program, std::vector<std::string>& names, Test is_wanted) {
  if (!program.variables) return;
  const std::size_t most = names.size() + most_listed_variables;
  program.variables->for_each_leaf([&](const Leaf& leaf) {
    const auto mark = leaf.name.find('#');
    for (int i = 0; !leaf.is_hidden && i < leaf.numbers.count() && names.size() < most; ++i) {
      const Offset size = leaf.type->size;
      if (!is_wanted(leaf.offset + static_cast<Offset>(i) * size, size)) continue;
      names.push_back(mark == std::string::npos
                          ? leaf.name
                          : fmt::format("{}{}]", leaf.name.substr(0, mark), leaf.numbers.first + i));
    }
  });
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
  add_variables(program, names,
                [&](Offset offset, Offset size) { return all_variables || differ(a, b, offset, size); });
  return names;
}

}  // namespace

std::vector<std::string> names_that_differ(const Program& program, const Memory& a, const Memory& b) {
  return find_names(program, a, b, false);
}

std::vector<std::string> names_that_may_differ(const Program& program, const Memory& a, const Memory& b) {
  return find_names(program, a, b, true);
}

std::vector<std::string> names_within_reach(const Program& program, const std::vector<review::Use>& uses) {
  // By its place: the first device of a run, and the number after its last. Many uses reach the same run.
  std::map<Offset, std::pair<Address, int>> runs;
  for (const review::Use& use : uses) {
    if (use.bit >= 0 && !use.is_uncertain) continue;
    int& end = runs.try_emplace(use.first.offset(), use.first, 0).first->second.second;
    end = std::max(end, use.first.number + use.count);
  }
  std::vector<std::string> names;
  Offset done = 0;
  for (const auto& [offset, run] : runs) {
    const DeviceKind kind = run.first.device->kind;
    for (Address one = run.first; one.number < run.second; ++one.number) {
      if (one.offset() < done) continue;
      done = one.offset() + 1;
      names.push_back(one.name());
      if (kind == DeviceKind::timer || kind == DeviceKind::counter)
        names.push_back(program.model->current_value(one).name());
    }
  }
  add_variables(program, names, [](Offset /*offset*/, Offset /*size*/) { return true; });
  return names;
}

std::size_t count_variables(const Program& program) {
  std::size_t count = 0;
  if (program.variables) {
    program.variables->for_each_leaf([&](const Leaf& leaf) {
      count += leaf.is_hidden ? 0 : static_cast<std::size_t>(leaf.numbers.count());
    });
  }
  return count;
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
