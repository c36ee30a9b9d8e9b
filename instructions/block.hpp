// A standard function block's declaration: a plain struct for its instance, its pins, and a function.
#pragma once

#include <deque>

#include "instructions/operations.hpp"
#include "text/problem.hpp"

namespace hashigo {

struct Block {
  std::string summary;
  DataType type;
  /// It takes the base and offset of an instance, and the start and end of the variables.
  Form form;
};

/// It is declared as a block is, with its inputs in the order of its arguments. Its result, if it has one, is
/// its only output. All its calls share one instance.
struct Function {
  Block block;
  /// After its two inputs there may be more, each of which meets the result so far.
  bool takes_more = false;
};

/// What a vendor calls the inputs of a standard function, apart by spaces.
struct InputNames {
  std::string_view function;
  std::string_view names;
};

/// A vendor's blocks and functions, which a model takes as a whole. A program may use their names for things
/// of its own.
struct Library {
  Library(std::string library_name, void (*fill)(Library&)) : name(std::move(library_name)) { fill(*this); }

  std::string name;
  std::vector<Block> blocks;
  std::vector<Function> functions;
  std::vector<InputNames> input_names;
  /// Those that a program can name.
  std::vector<const DataType*> types;
  /// Other names for them.
  std::vector<std::pair<std::string, const DataType*>> aliases;

  const DataType& add(DataType type);
  /// It adds the types of its parts too.
  void share(const DataType& type);

 private:
  std::deque<DataType> own_types_;
};

/// The blocks that a model lists one by one.
const std::vector<Block>& block_catalogue();
std::vector<std::string> library_names();
/// Null if there is none of that name.
const Library* library_named(std::string_view name);
/// All that a model has; those of its libraries come last.
std::vector<const Block*> blocks_of(const Model& model);
std::vector<const Function*> functions_of(const Model& model);

/// The types that pins have on any model, besides the elementary ones; null for any other name.
const DataType* pin_type(std::string_view name);

namespace blocks {

/// A pointer may have put any byte there.
using Bool = std::uint8_t;

using Pins = std::vector<std::vector<Member>>;

/// What a block can see.
struct Context {
  Cpu& cpu;
  Extent variables;
};

/// A type, or the name of an elementary one or of a `pin_type`.
struct TypeName {
  TypeName(const DataType& given) : type(&given) {}
  TypeName(const char* name);

  const DataType* type;
};

/// `names` is the pin's name and then any others that it goes by, apart by spaces.
template <class Instance, class Field>
std::vector<Member> pin(Section section, std::string_view names, TypeName type, Field Instance::*field);

template <class Instance, class Field>
std::vector<Member> in(std::string_view names, TypeName type, Field Instance::*field) {
  return pin(Section::input, names, type, field);
}

template <class Instance, class Field>
std::vector<Member> out(std::string_view names, TypeName type, Field Instance::*field) {
  return pin(Section::output, names, type, field);
}

template <class Instance, class Field>
std::vector<Member> own(std::string_view names, TypeName type, Field Instance::*field) {
  return pin(Section::hidden, names, type, field);
}

Offset offset_within(const void* object, const void* field);
std::vector<Member> members_for(Section section, std::string_view names, TypeName type, Offset offset,
                                const void* initial);
Block declare(std::string_view name, std::string_view summary, Offset size, Behaviour behaviour,
              const Pins& pins);

template <class Instance, class Field>
std::vector<Member> pin(Section section, std::string_view names, TypeName type, Field Instance::*field) {
  static constexpr Instance sample{};
  return members_for(section, names, type, offset_within(&sample, &(sample.*field)), &(sample.*field));
}

/// An INT whose values have those names, apart by spaces, counted from `first`.
DataType enumeration(std::string_view name, std::string_view values, int first = 0);
/// Counted from 1. An in-out with a `length` of 0 takes any length, and the pin after it is told which.
DataType array_of(const DataType& element, std::size_t length);

/// Describes a C++ struct as a structure, by the fields of a sample of it.
class Layout {
 public:
  template <class Struct>
  Layout(std::string_view name, const Struct& sample)
      : type{.kind = DataType::Kind::structure,
             .name = std::string(name),
             .size = sizeof sample,
             .alignment = alignof(Struct)},
        start_(&sample) {}

  template <class Field>
  Layout& add(std::string_view names, TypeName field_type, const Field& field) {
    return add_at(names, field_type, &field);
  }

  DataType type;

 private:
  Layout& add_at(std::string_view names, TypeName field_type, const void* field);

  const void* start_;
};

template <class Instance, void (*run)(Context, Instance&)>
bool behave(Cpu& cpu, const Offset* at) {
  const Offset start = cpu.memory.get<Offset>(at[0]) + at[1];
  if (start <= nowhere || start + sizeof(Instance) > cpu.memory.size())
    throw Problem("an in-out refers to no instance");
  Instance instance;
  std::memcpy(&instance, cpu.memory.at(start), sizeof instance);
  run({cpu, {at[2], at[3] - at[2]}}, instance);
  std::memcpy(cpu.memory.at(start), &instance, sizeof instance);
  return false;
}

template <class Instance, void (*run)(Context, Instance&)>
Block block(std::string_view name, std::string_view summary, const Pins& pins) {
  return declare(name, summary, sizeof(Instance), behave<Instance, run>, pins);
}

/// Whether `now` has just turned on. It keeps it in `before`.
inline bool rises(Bool now, Bool& before) { return std::exchange(before, now) == 0 && now != 0; }

/// The pins of every block that a rising edge starts.
struct Handshake {
  Bool execute = 0;
  Bool was_executing = 0;
  Bool done = 0;
  Bool busy = 0;
  Bool error = 0;
  std::int16_t code = 0;

  /// True on the rising edge. Done and Error last for as long as Execute does, and at least for one call.
  bool starts() {
    const bool is_new = rises(execute, was_executing) && busy == 0;
    if (is_new || execute == 0) done = error = 0;
    if (error == 0) code = 0;
    if (is_new) busy = 1;
    return is_new;
  }

  void finish(int error_code) {
    busy = 0;
    code = static_cast<std::int16_t>(error_code);
    (code == 0 ? done : error) = 1;
  }
};

// Each family, declared in the file of its name.
std::vector<Block> standard();
std::vector<Block> leadshine();
std::vector<Block> communication();
std::vector<Block> counter_axes();
// Each library, likewise.
void leadshine_motion(Library& library);
void delta_logic(Library& library);
void delta_communication(Library& library);
void delta_motion(Library& library);
void softmotion(Library& library);
void xinje_io(Library& library);
void xinje_interrupts(Library& library);
void codesys_standard(Library& library);

}  // namespace blocks
}  // namespace hashigo
