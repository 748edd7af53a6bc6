// Parses both forms of FBX into the same records. Arrays stay undecoded until a reader asks for them.
#include "compiler/import/fbx/records.h"

#include <algorithm>

#include "compiler/support/bytes.h"
#include "compiler/support/failure.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

constexpr int max_record_depth = 64;
// Versions are in thousandths. From 7.5 on, the offsets of a binary file have 64 bits.
constexpr std::int64_t oldest_version = 7100;
constexpr std::int64_t first_version_with_wide_offsets = 7500;
// Deflate cannot shrink data by more than this factor.
constexpr std::size_t max_deflate_ratio = 1032;

[[noreturn]] void fail_as_damaged() {
    fail("the file is damaged or cut short");
}

void check_version(std::int64_t version) {
    if (version == 0) fail("it is not an FBX file, or is older than FBX 7: export it again as FBX 7 (2011 or later)");
    if (version < oldest_version)
        fail("it is FBX {}.{}, which is too old: export it again as FBX 7 (2011 or later)", version / 1000,
             version / 100 % 10);
}

std::int64_t whole_part(double real) {
    constexpr double largest_whole = 9e18;
    return std::abs(real) < largest_whole ? static_cast<std::int64_t>(real) : 0;
}

// Removes the spaces and comments at the start of a text. A comment runs from a semicolon to the end of its line.
void skip_blanks(std::string_view& text) {
    while (!text.empty() && (static_cast<unsigned char>(text[0]) <= ' ' || text[0] == ';'))
        text.remove_prefix(text[0] == ';' ? std::min(text.find_first_of("\r\n"), text.size()) : 1);
}

std::vector<double> parse_array(std::string_view rest) {
    constexpr std::size_t most_quoted = 40;
    std::vector<double> numbers;
    for (skip_blanks(rest); !rest.empty(); skip_blanks(rest)) {
        const std::string_view word = rest.substr(0, rest.find_first_of(",;"));
        const std::optional<double> number = parse_real(trim(word));
        if (!number) fail("\"{}\" is not a number", trim(word.substr(0, most_quoted)));
        numbers.push_back(*number);
        rest.remove_prefix(word.size());
        skip_blanks(rest);
        if (rest.starts_with(',')) rest.remove_prefix(1);
    }
    return numbers;
}

template <class T>
std::vector<double> widened(const FbxValue& array) {
    std::span<const std::byte> bytes = std::as_bytes(std::span(array.bytes));
    const std::size_t size = std::size_t{array.count} * sizeof(T);
    if (size > bytes.size() * (array.is_deflated ? max_deflate_ratio : 1)) fail_as_damaged();
    std::vector<std::byte> inflated(array.is_deflated ? size : 0);
    if (!inflated.empty() && !inflate_exactly(bytes, inflated)) fail_as_damaged();
    if (array.is_deflated) bytes = inflated;
    std::vector<double> numbers(array.count);
    for (std::size_t k = 0; k < numbers.size(); ++k) numbers[k] = static_cast<double>(load_at<T>(bytes, k * sizeof(T)));
    return numbers;
}

class BinaryReader {
public:
    explicit BinaryReader(std::span<const std::byte> file) : file_(file) {}

    FbxRecord read() {
        const auto version = take<std::uint32_t>();
        check_version(version);
        has_wide_offsets_ = version >= first_version_with_wide_offsets;
        FbxRecord root;
        read_children(root, file_.size(), 0);
        return root;
    }

private:
    std::string_view take_bytes(std::uint64_t size) {
        if (at_ > file_.size() || size > file_.size() - at_) fail_as_damaged();
        at_ += size;
        return as_text(file_.subspan(at_ - size, size));
    }

    template <class T>
    T take() {
        return load_at<T>(std::as_bytes(std::span(take_bytes(sizeof(T)))), 0);
    }

    std::uint64_t take_offset() { return has_wide_offsets_ ? take<std::uint64_t>() : take<std::uint32_t>(); }

    FbxValue take_value() {
        const char type = take<char>();
        const auto whole = [](std::int64_t value) { return FbxValue{'L', static_cast<double>(value), value}; };
        const auto real = [](double value) { return FbxValue{'D', value, whole_part(value)}; };
        if (type == 'C' || type == 'B' || type == 'Z') return whole(take<std::uint8_t>());
        if (type == 'Y') return whole(take<std::int16_t>());
        if (type == 'I') return whole(take<std::int32_t>());
        if (type == 'L') return whole(take<std::int64_t>());
        if (type == 'F') return real(take<float>());
        if (type == 'D') return real(take<double>());
        if (type == 'S' || type == 'R') return {.type = type, .bytes = take_bytes(take<std::uint32_t>())};
        if (std::string_view("bcilfd").find(type) == std::string_view::npos) fail_as_damaged();
        FbxValue array{.type = type, .count = take<std::uint32_t>(), .is_deflated = take<std::uint32_t>() != 0};
        array.bytes = take_bytes(take<std::uint32_t>());
        return array;
    }

    // A list ends with a record of zeros, or at the end of its parent.
    void read_children(FbxRecord& parent, std::uint64_t end, int depth) {
        if (depth > max_record_depth) fail_as_damaged();
        while (at_ < end) {
            const std::uint64_t own_end = take_offset();
            const std::uint64_t value_count = take_offset();
            take_offset();  // The size of the values, which reading them finds anyway.
            const std::string_view name = take_bytes(take<std::uint8_t>());
            if (own_end == 0) return;
            FbxRecord& record = parent.children.emplace_back(FbxRecord{name});
            for (std::uint64_t k = 0; k < value_count; ++k) record.values.push_back(take_value());
            if (own_end < at_ || own_end > end) fail_as_damaged();
            read_children(record, own_end, depth + 1);
            at_ = own_end;
        }
    }

    std::span<const std::byte> file_;
    /// The offset of the next byte to read. The version comes first, after the 23 bytes of the signature.
    std::uint64_t at_ = 23;
    bool has_wide_offsets_ = false;
};

// A record is `Name: value, value { records }`, and an array is `*3 { a: 1,2,3 }`.
class TextReader {
public:
    explicit TextReader(std::string_view text) : rest_(text) {}

    void read_children(FbxRecord& parent, int depth) {
        if (depth > max_record_depth) fail_as_damaged();
        while (next() != (depth > 0 ? '}' : '\0')) {
            if (!is_at_name()) fail_as_damaged();
            FbxRecord& record = parent.children.emplace_back(FbxRecord{take_until(':')});
            while (next() != '{' && next() != '}' && next() != '\0' && !is_at_name())
                record.values.push_back(take_value());
            if (next() != '{') continue;
            rest_.remove_prefix(1);
            read_children(record, depth + 1);
            rest_.remove_prefix(1);
        }
    }

private:
    // Skips spaces, commas and comments, and returns the character after them, or 0 at the end.
    char next() {
        for (skip_blanks(rest_); rest_.starts_with(','); skip_blanks(rest_)) rest_.remove_prefix(1);
        return rest_.empty() ? '\0' : rest_[0];
    }

    std::size_t word_size() const { return std::min(rest_.find_first_of(" \t\r\n,:{}\""), rest_.size()); }
    bool is_at_name() const { return rest_.substr(word_size()).starts_with(':'); }

    std::string_view take_until(char end) {
        const std::size_t size = rest_.find(end);
        if (size == std::string_view::npos) fail_as_damaged();
        const std::string_view taken = rest_.substr(0, size);
        rest_.remove_prefix(size + 1);
        return taken;
    }

    FbxValue take_value() {
        if (rest_[0] == '"') {
            rest_.remove_prefix(1);
            return {.type = 'S', .bytes = take_until('"')};
        }
        if (rest_[0] == '*') {
            const std::uint32_t count = parse_number<std::uint32_t>(trim(take_until('{').substr(1))).value_or(0);
            const std::string_view body = take_until('}');
            return {.type = 'a', .bytes = body.substr(body.find(':') + 1), .count = count};
        }
        const std::string_view word = rest_.substr(0, word_size());
        rest_.remove_prefix(word.size());
        // A lone letter is a truth value.
        const double real = parse_real(word).value_or(word == "T" || word == "Y" ? 1 : 0);
        return {'D', real, parse_number<std::int64_t>(word).value_or(whole_part(real))};
    }

    std::string_view rest_;
};

}  // namespace

std::vector<double> FbxValue::numbers() const {
    if (type == 'b' || type == 'c') return widened<std::uint8_t>(*this);
    if (type == 'i') return widened<std::int32_t>(*this);
    if (type == 'l') return widened<std::int64_t>(*this);
    if (type == 'f') return widened<float>(*this);
    if (type == 'd') return widened<double>(*this);
    return type == 'a' ? parse_array(bytes) : std::vector<double>();
}

const FbxRecord& FbxRecord::child(std::string_view named) const {
    static const FbxRecord missing;
    const auto found = std::ranges::find(children, named, &FbxRecord::name);
    return found != children.end() ? *found : missing;
}

const FbxValue& FbxRecord::value(std::size_t index) const {
    static const FbxValue missing;
    return index < values.size() ? values[index] : missing;
}

bool is_binary_fbx(std::span<const std::byte> file) {
    return as_text(file).starts_with("Kaydara FBX Binary");
}

FbxRecord read_binary_fbx(std::span<const std::byte> file) {
    return BinaryReader(file).read();
}

FbxRecord read_text_fbx(std::string_view text) {
    FbxRecord root;
    TextReader(text).read_children(root, 0);
    check_version(root.child("FBXHeaderExtension").child("FBXVersion").value().whole);
    return root;
}

}  // namespace leafbin
