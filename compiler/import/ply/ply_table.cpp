// Parses the header and the data of a PLY file, as text or as binary in either byte order.
#include "compiler/import/ply/ply_table.h"

#include <bit>

#include "compiler/support/failure.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

struct NumberType {
    std::string_view name;
    std::string_view sized_name;
    /// Bytes in a binary file.
    std::size_t size = 0;
    /// As PlyColumn::full_scale, so 1 marks a floating-point type.
    double full_scale = 1;
    bool is_signed = false;
};

constexpr std::array<NumberType, 8> number_types{{{"char", "int8", 1, 127, true},
                                                  {"uchar", "uint8", 1, 255},
                                                  {"short", "int16", 2, 32767, true},
                                                  {"ushort", "uint16", 2, 65535},
                                                  {"int", "int32", 4, 2147483647, true},
                                                  {"uint", "uint32", 4, 4294967295},
                                                  {"float", "float32", 4},
                                                  {"double", "float64", 8}}};

enum class PlyFormat : std::uint8_t { unknown, ascii, little_endian, big_endian };

PlyFormat ply_format_named(std::string_view name) {
    if (name == "ascii") return PlyFormat::ascii;
    if (name == "binary_little_endian") return PlyFormat::little_endian;
    return name == "binary_big_endian" ? PlyFormat::big_endian : PlyFormat::unknown;
}

struct ColumnType {
    const NumberType* value = nullptr;
    /// The type of a list's length, or null if the column is not a list.
    const NumberType* count = nullptr;
};

const NumberType* type_named(std::string_view word) {
    for (const NumberType& type : number_types) {
        if (equal_ignoring_case(word, type.name) || equal_ignoring_case(word, type.sized_name)) return &type;
    }
    fail("\"{}\" is not a PLY type", word.substr(0, 40));
}

class PlyParser {
public:
    explicit PlyParser(std::span<const std::byte> file) : rest_(decode_text(as_text(file), converted_)) {}

    PlyFile parse() {
        read_header();
        for (std::size_t e = 0; e < ply_.elements.size(); ++e) {
            PlyElement& element = ply_.elements[e];
            assert(types_[e].size() == element.columns.size());
            if (element.columns.empty()) element.rows = 0;
            for (std::size_t row = 0; row < element.rows; ++row) {
                for (std::size_t c = 0; c < element.columns.size(); ++c) read_cell(types_[e][c], element.columns[c]);
            }
        }
        if (format_ == PlyFormat::ascii && parse_real(take_word(rest_)))
            fail("it has more data than its header declares");
        return std::move(ply_);
    }

private:
    void read_header() {
        if (!equal_ignoring_case(take_word(rest_), "ply")) fail("it does not start with \"ply\"");
        // The binary data may start with the byte of a line feed. In a header whose lines end in a bare CR, that byte
        // must not be taken as part of the last line's end.
        const std::size_t line_end = rest_.find_first_of("\r\n");
        const bool has_bare_cr = line_end != std::string_view::npos && rest_[line_end] == '\r' &&
                                 !rest_.substr(line_end).starts_with("\r\n");
        while (true) {
            if (rest_.empty()) fail("the file is cut short inside its header");
            const std::string_view before = rest_;
            std::string_view line = take_line(rest_);
            if (line.find('\0') != std::string_view::npos) fail("its header holds binary data");
            const std::size_t length = line.size();
            const std::string keyword = lower_case(take_word(line));
            if (keyword == "end_header") {
                if (has_bare_cr) rest_ = before.substr(std::min(length + 1, before.size()));
                break;
            }
            read_declaration(keyword, line);
        }
        if (format_ == PlyFormat::unknown) fail("its format is not one of PLY's");
    }

    void read_declaration(const std::string& keyword, std::string_view line) {
        const std::string first = lower_case(take_word(line));
        if (keyword == "format") {
            format_ = ply_format_named(first);
        } else if (keyword == "comment" && first == "texturefile") {
            ply_.texture_files.emplace_back(trim(line));
        } else if (keyword == "element") {
            const std::optional<std::size_t> rows = parse_number<std::size_t>(take_word(line));
            if (!rows) fail("element \"{}\" has no count", first);
            ply_.elements.push_back({first, *rows});
            types_.emplace_back();
        } else if (keyword == "property") {
            if (types_.empty()) fail("a property comes before any element");
            ColumnType& type = types_.back().emplace_back();
            if (first == "list") type.count = type_named(take_word(line));
            type.value = type_named(first == "list" ? take_word(line) : first);
            ply_.elements.back().columns.push_back({lower_case(take_word(line)), type.value->full_scale});
        }
    }

    void read_cell(ColumnType type, PlyColumn& column) {
        if (type.count == nullptr) return column.values.push_back(read_number(*type.value));
        const double count = read_number(*type.count);
        if (!(count >= 0 && count <= static_cast<double>(rest_.size())))
            fail("a list is longer than the rest of the file: it is damaged or cut short");
        for (auto left = static_cast<std::size_t>(count); left > 0; --left)
            column.values.push_back(read_number(*type.value));
        column.ends.push_back(column.values.size());
    }

    double read_number(const NumberType& type) {
        if (format_ == PlyFormat::ascii) {
            const std::string_view word = take_word(rest_);
            if (word.empty()) fail("the file is cut short");
            const std::optional<double> number = parse_real(word);
            if (!number) fail("\"{}\" is not a number", word.substr(0, 40));
            return *number;
        }
        if (rest_.size() < type.size) fail("the file is cut short");
        std::uint64_t bits = 0;
        for (std::size_t k = 0; k < type.size; ++k) {
            const std::size_t at = format_ == PlyFormat::big_endian ? k : type.size - 1 - k;
            bits = (bits << 8U) | static_cast<unsigned char>(rest_[at]);
        }
        rest_.remove_prefix(type.size);
        if (type.size == sizeof(double)) return std::bit_cast<double>(bits);
        if (type.full_scale == 1) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
        const auto value = static_cast<double>(bits);
        // Signed integers are in two's complement.
        return type.is_signed && value > type.full_scale ? value - 2 * (type.full_scale + 1) : value;
    }

    std::string converted_;
    std::string_view rest_;
    PlyFormat format_ = PlyFormat::unknown;
    PlyFile ply_;
    /// The type of each column of each element.
    std::vector<std::vector<ColumnType>> types_;
};

}  // namespace

const PlyColumn* PlyElement::find(std::initializer_list<std::string_view> names, bool is_list) const {
    const auto found = std::ranges::find_if(columns, [&](const PlyColumn& column) {
        return std::ranges::count(names, column.name) > 0 &&
               (is_list ? column.ends.size() == rows : column.ends.empty());
    });
    if (found == columns.end()) return nullptr;
    found->is_used = true;
    return &*found;
}

PlyFile parse_ply(std::span<const std::byte> file) {
    return PlyParser(file).parse();
}

}  // namespace leafbin
