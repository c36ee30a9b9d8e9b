// What the API says, as JSON. docs/monitor-api.md describes each.
#pragma once

#include <nlohmann/json.hpp>

#include "ladder/flow.hpp"
#include "monitor/atlas.hpp"
#include "monitor/director.hpp"

namespace hashigo::monitor {

using Reply = nlohmann::json;

inline double in_ms(Duration time) { return std::chrono::duration<double, std::milli>(time).count(); }
std::string text_of(const Reply& reply);
std::string_view name_of(Mode mode);
ladder::Sight sight_of(const Moment& moment);

Reply value_report(const ValueRef& value, const Number& number);
/// A name that does not exist gives null.
Reply values_report(const Station& station, const std::vector<std::string>& names);
Reply changes_report(const std::vector<Signal>& signals);
/// The same as JSON. There may be too many to hold them all as a Reply.
std::string changes_text(const std::vector<Signal>& signals);
/// For each of those names that a force holds any part of, the names of the forces.
Reply forces_report(const Station& station, const std::vector<std::string>& names);
/// Its `statement` as it is drawn, its `row`, `place` and `text`, and its `instance` if one is given.
Reply statement_report(const Atlas& atlas, StatementIndex index, const Instances::Entry* instance = nullptr);
Reply description_of(const Atlas& atlas, const ModbusMap& map, const PlantValue& value);
/// All but its rows, which are large and never change, so that their text is kept.
Reply program_report(const Atlas& atlas, const Moment& moment);
std::string rows_report(const Atlas& atlas);
Reply comparison_of(const Atlas& atlas, const Station& a, const Station& b);
/// Every value that its program can reach, and those of its axes and processes.
Reply contents_of(const Atlas& atlas, const Station& station);

/// Why a bit is as it is. The moment must have its trace. Throws Problem if it is no bit.
Reply explain_bit(const Atlas& atlas, const Moment& moment, const std::string& name);
/// The same for the bit of a contact or a coil; and for any other output, why it has power or none.
/// In a block's source it is for that instance, unless the name is empty.
Reply explain_statement(const Atlas& atlas, const Moment& moment, StatementIndex index,
                        const std::string& instance_name);

}  // namespace hashigo::monitor
