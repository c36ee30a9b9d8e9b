// hashigo models.

#include <algorithm>

#include "cli/loading.hpp"
#include "cli/table.hpp"
#include "devices/model_file.hpp"
#include "instructions/block.hpp"
#include "instructions/instruction_set.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

const char* purpose(DeviceKind kind) {
  switch (kind) {
    case DeviceKind::input: return "inputs";
    case DeviceKind::output: return "outputs";
    case DeviceKind::relay: return "relays";
    case DeviceKind::step: return "states";
    case DeviceKind::timer: return "timers";
    case DeviceKind::counter: return "counters";
    case DeviceKind::data: return "data registers";
    case DeviceKind::index: return "index registers";
    case DeviceKind::current_value: return "current values";
    case DeviceKind::coil_image: return "coils";
    case DeviceKind::buffer: return "words outside the CPU";
  }
  return "";
}

std::string names_of(const Device& device, const std::vector<Range>& ranges) {
  std::string text;
  for (const Range range : ranges) text += (text.empty() ? "" : ", ") + device.name_of(range);
  return text;
}

/// A row for each run of numbers that `describe` says the same of.
template <class Describe>
void add_runs(Table& rows, const Device& device, Describe describe) {
  const Range all = device.areas.front().numbers;
  for (int first = all.first, number = first; number <= all.last; ++number) {
    const auto index = static_cast<std::size_t>(number);
    if (number < all.last && describe(index + 1) == describe(index)) continue;
    rows.push_back({"", "  " + describe(index), device.name_of(Range{first, number})});
    first = number + 1;
  }
}

/// One of the views of %I, %Q or %M. Its bytes bring a row for their bits along.
void add_view(Table& rows, const Device& device) {
  const char* area = device.name[1] == 'I' ? "input" : device.name[1] == 'Q' ? "output" : "memory";
  const Area& all = device.areas.front();
  if (device.is_dotted())
    return rows.push_back({"", "  with terminals", names_of(device, device.ranges()), ""});
  if (all.type == Type::u8) {
    rows.push_back({device.name.substr(0, 2) + 'X', fmt::format("{} bits", area),
                    device.name_of_bit(0) + '-' + device.name_of_bit(8 * all.numbers.last + 7), ""});
  }
  rows.push_back({device.name, fmt::format("{}, {} bits each", area, 8 * size_of(all.type)),
                  names_of(device, device.ranges()),
                  device.latched.empty() ? "" : "latched " + names_of(device, device.latched)});
}

void print_devices(const Model& model) {
  Table rows;
  for (const Device& device : model.devices) {
    if (device.name.starts_with('%')) {
      add_view(rows, device);
      continue;
    }
    if (device.kind == DeviceKind::coil_image || device.kind == DeviceKind::current_value) continue;
    rows.push_back({device.name, purpose(device.kind) + std::string(device.radix == 8 ? ", in octal" : ""),
                    names_of(device, device.ranges()),
                    device.latched.empty() ? "" : "latched " + names_of(device, device.latched)});
    if (device.kind == DeviceKind::timer) {
      add_runs(rows, device, [&](std::size_t number) {
        const TimerSpec& timer = model.timers[number];
        return format_duration(timer.base) + (timer.accumulates ? ", accumulating" : "");
      });
    } else if (device.kind == DeviceKind::counter) {
      add_runs(rows, device, [&](std::size_t number) {
        const CounterSpec& counter = model.counters[number];
        return std::string(counter.high_speed ? "32 bits, high speed" : counter.wide ? "32 bits" : "16 bits");
      });
    }
  }
  fmt::print("\nDevices\n");
  print_table(rows, "  ");
}

void print_specials(const Model& model) {
  if (model.specials.empty()) return;
  std::vector<Special> specials = model.specials;
  std::sort(specials.begin(), specials.end(), [](const Special& a, const Special& b) {
    return std::pair(a.device->kind, a.numbers.first) < std::pair(b.device->kind, b.numbers.first);
  });
  Table rows;
  for (const Special& special : specials) {
    rows.push_back({special.device->name_of(special.numbers),
                    special.meaning + (special.missing ? " (not emulated yet)" : "")});
  }
  fmt::print("\nSpecial devices\n");
  print_table(rows, "  ");
}

void print_words(std::string_view title, const std::vector<std::string>& words) {
  constexpr std::size_t width = 100;
  std::string line;
  fmt::print("\n{}\n", title);
  for (const std::string& word : words) {
    if (line.size() + word.size() > width) fmt::print(" {}\n", std::exchange(line, {}));
    line += " " + word;
  }
  fmt::print(" {}\n", line);
}

/// What is peculiar to a model with % addresses.
void print_modbus(const Model& model) {
  const ModbusRules& rules = model.modbus;
  const auto numbers = [](const std::vector<int>& codes) {
    std::vector<std::string> names;
    for (const int code : codes) names.push_back(std::to_string(code));
    return joined(names, ", ");
  };
  Table rows;
  const ModbusMap& map = model.modbus_map("");
  for (const AddressTable* table : {&map.bits, &map.words}) {
    for (const AddressBlock& block : *table) {
      rows.push_back(
          {fmt::format("{} from 0x{:04X}", table == &map.bits ? "bits" : "registers", block.addresses.first),
           block.name_at(block.addresses.first) + '-' + block.name_at(block.addresses.last)});
    }
  }
  rows.push_back({"functions", numbers(rules.functions)});
  if (!rules.tcp_functions.empty()) rows.push_back({"functions over TCP", numbers(rules.tcp_functions)});
  if (rules.guards_inputs) rows.push_back({"%I", "read-only"});
  if (rules.unit) rows.push_back({"unit id over TCP", std::to_string(*rules.unit)});
  if (rules.idle_limit > Duration{})
    rows.push_back({"idle clients", "dropped after " + format_duration(rules.idle_limit)});
  if (!rules.note.empty()) rows.push_back({"note", rules.note});
  fmt::print("\nModbus\n");
  print_table(rows, "  ");
}

void print_model(const Model& model) {
  const InstructionSet instructions(model);
  fmt::print("{}: {}\n", model.name, model.title);
  print_devices(model);
  print_specials(model);

  const Limits& limits = model.limits;
  std::vector<std::string> maps;
  for (const ModbusMap& map : model.modbus_maps) maps.push_back(map.name);
  fmt::print("\nLimits\n");
  print_table({{"program", limits.steps ? counted(*limits.steps, "step") : "any size"},
               {"pointers", fmt::format("P0-P{}", limits.pointers - 1)},
               {"nesting", fmt::format("{} blocks, {} MPS, {} MC, {} FOR, {} CALL", limits.blocks,
                                       limits.branches, limits.master_controls, limits.loops, limits.calls)},
               {"watchdog", fmt::format("{} instructions in one scan", limits.watchdog)},
               {"Modbus",
                fmt::format("{} bits or {} registers in a request{}", model.modbus.max_bits,
                            model.modbus.max_words, maps.size() > 1 ? "; maps " + listed(maps, "and") : "")}},
              "  ");

  if (model.has_images()) print_modbus(model);
  print_words("Instructions", instructions.mnemonics());
  std::vector<std::string> blocks;
  for (const Block* block : blocks_of(model)) blocks.push_back(block->type.name);
  if (!blocks.empty()) print_words("Function blocks", blocks);
  std::vector<std::string> functions;
  for (const Function* function : functions_of(model)) functions.push_back(function->block.type.name);
  if (!functions.empty()) print_words("Functions beyond the standard's", functions);
  std::vector<std::string> missing;
  for (const Mention& mention : model.missing_instructions) missing.push_back(mention.name);
  if (!missing.empty()) print_words("Not emulated yet", missing);
}

}  // namespace

int models(const Options& options) {
  const std::string name = options.arguments.empty() ? options.model : options.arguments.front();
  if (!name.empty()) {
    print_model(*load_model(name));
    return success;
  }
  Table rows;
  for (const BuiltInModel& entry : built_in_models()) {
    rows.push_back({std::string(entry.name),
                    load_model(entry.name)->title + (entry.name == default_model ? ", the default" : "")});
  }
  print_table(rows);
  return success;
}

}  // namespace hashigo::cli
