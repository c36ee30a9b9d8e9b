// The words of a program's declarations and Structured Text, and the values that they name.
#pragma once

#include <map>
#include <vector>

#include "language/program.hpp"

namespace hashigo::ladder {

struct Word {
  enum class Kind : std::uint8_t { keyword, comment, literal, name };

  Kind kind = Kind::name;
  /// A view into its line.
  std::string_view text;
  /// The name that reads it from outside, if it is a value. In a block's source that starts with "@Block".
  std::string value{};
  bool is_written = false;
};

class SourceWords {
 public:
  explicit SourceWords(const Program& program);

  /// In order. Signs and blanks are left out.
  const std::vector<Word>& of(const Source& source, LineNumber line) const;
  /// As Word::value, for a name that stands at that place.
  std::string value_of(std::string_view name, const Location& place) const;
  /// Of a variable, or null.
  const DataType* type_of(std::string_view name, const Location& place) const;
  /// The % address of a value and the comment on its declaration, as far as it has them.
  std::string_view description_of(const std::string& value) const;
  /// The block whose source that place lies in; empty unless it has instances.
  std::string block_at(const Location& place) const;
  /// By the name of their block.
  const std::map<std::string, std::vector<std::string>>& instances() const { return instances_; }

 private:
  struct Scope {
    /// Of the program or block that a line stands in.
    const DataType* type = nullptr;
    /// What its variables' names start with; and the same for one instance.
    std::string prefix{};
    std::string sample{};
    /// The variables of a function or a type have no values to show.
    bool is_blind = false;
    /// Within VAR_GLOBAL, the name of that list.
    std::string list{};
  };

  struct Line {
    std::vector<Word> words;
    std::size_t scope = 0;
  };

  void find_instances(const DataType& type, const std::string& name, std::map<const DataType*, int>& visits);
  Scope scope_named(std::string_view opener, std::string_view name) const;
  void find_program_instances(const Source& source);
  void read(const Source& source);
  void describe(const std::vector<Word>& words, std::string_view text);
  const Scope& scope_at(const Location& place) const;
  std::string value_in(const Scope& scope, std::string_view name) const;

  const Program& program_;
  std::map<std::string, std::vector<std::string>> instances_;
  /// Those blocks, by their names in capitals.
  std::map<std::string, const DataType*> blocks_;
  /// What a CONFIGURATION calls a program, by the program's name in capitals.
  std::map<std::string, std::string> program_instances_;
  std::map<std::string, std::string> descriptions_;
  std::vector<Scope> scopes_{1};
  std::map<const Source*, std::vector<Line>> lines_;
};

}  // namespace hashigo::ladder
