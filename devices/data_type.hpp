// The data types of IEC 61131-3, and how they lie in memory.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "devices/device.hpp"

namespace hashigo {

struct DataType;

enum class Section : std::uint8_t {
  local,
  input,
  output,
  /// It holds the place of the caller's variable.
  in_out,
  temporary,
  /// What a standard block remembers. No program can name it.
  hidden,
};

/// A variable, or a part of a structure or a block.
struct Member {
  std::string name;
  const DataType* type = nullptr;
  /// From the start of its owner; or, if it is placed, of memory.
  Offset offset = 0;
  Section section = Section::local;
  bool is_placed = false;
  /// If it is placed on one bit of a word, which.
  int bit = -1;
  bool is_constant = false;
  bool is_retained = false;
  bool is_persistent = false;
  /// Another name for the member before it.
  bool is_alias = false;
  /// Empty for its type's own.
  std::vector<std::uint8_t> initial{};
  /// Of a global, the name of its list. Its own name starts with that only where it has to.
  std::string list{};

  bool has_list_in_name() const { return name.find('.') != std::string::npos; }
  /// Whether a call gives it.
  bool is_given() const { return section == Section::input || section == Section::in_out; }
};

struct DataType {
  enum class Kind : std::uint8_t {
    boolean,
    /// The bit strings, BYTE to LWORD, are among these.
    integer,
    real,
    /// TIME in ms, and LTIME in ns.
    duration,
    /// In seconds since 1970, as is the next.
    date,
    date_and_time,
    /// In ms since midnight.
    time_of_day,
    string,
    enumeration,
    pointer,
    array,
    structure,
    /// A function block, or the variables of a program or a function.
    block,
    /// Of a declaration that was refused.
    unknown,
  };

  Kind kind = Kind::unknown;
  std::string name{};
  Type storage = Type::u8;
  Offset size = 1;
  Offset alignment = 1;
  /// Of an array or a pointer. An array of several dimensions is an array of arrays.
  const DataType* element = nullptr;
  Range bounds{};
  std::vector<Member> members{};
  /// By name in capitals: the position of each member, or an enumeration's values.
  std::map<std::string, std::int64_t, std::less<>> names{};
  /// Empty for zeros, or for those of its parts.
  std::vector<std::uint8_t> initial{};
  /// How many types lie within each other in it.
  int depth = 0;
  // Of its members, at any depth: how many there are, a bit for each of their kinds, and whether any is
  // retained or persistent.
  std::uint64_t parts_within = 0;
  std::uint32_t kinds_within = 0;
  bool keeps_within = false;

  static constexpr Offset default_string_length = 80;
  static DataType string(Offset length, bool is_wide);
  /// With empty bounds, it is an ARRAY[*].
  static DataType array(const DataType& element, Range bounds);

  bool is_simple() const { return kind <= Kind::pointer; }
  bool is_whole() const { return kind == Kind::integer || kind == Kind::enumeration; }
  bool is_number() const { return is_whole() || kind == Kind::real; }
  bool is_time() const { return kind >= Kind::duration && kind <= Kind::time_of_day; }
  /// Of an array, what it is made of in its last dimension; of any other type, itself.
  const DataType& innermost() const;
  /// Whether it is of that kind, or any of its parts is.
  bool holds(Kind wanted) const;
  /// Itself and all its parts, at any depth. A row of simple values counts as one.
  std::uint64_t part_count() const;
  /// Of a string, in characters, without its terminator.
  Offset length() const { return size / size_of(storage) - 1; }
  const Member* find(std::string_view member) const;
  /// Gives a member that is not placed the next free offset, unless it has `is_laid_out`.
  Member& add(Member member, bool is_laid_out = false);
  /// Writes the value that a new variable of it has.
  void initialise(std::uint8_t* at) const;
};

/// Writes the value that it starts with.
void initialise(const Member& member, std::uint8_t* at);

/// Whether a value of one can be copied to the other as it is.
bool is_same_type(const DataType& a, const DataType& b);

/// BOOL, INT, TIME and so on, in any letter case; null for any other name.
const DataType* elementary_type(std::string_view name);
std::vector<std::string> elementary_type_names();
/// The plainest type that is stored that way.
const DataType& type_stored_as(Type storage);

}  // namespace hashigo
