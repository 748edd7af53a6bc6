#include "compiler/import/assimp/loader.h"

#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/scene.h>

#include <assimp/DefaultLogger.hpp>
#include <assimp/Importer.hpp>
#include <assimp/LogStream.hpp>
#include <mutex>

#include "compiler/import/assimp/activity.h"
#include "compiler/import/assimp/complaints.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

enum class Runner : std::uint8_t { leafbin, assimp };

// Tells the command's crash guard whose code runs until the end of a scope.
class Running {
public:
    explicit Running(Runner runner) : was_assimp_(assimp_activity.is_running.exchange(runner == Runner::assimp)) {}
    Running(const Running&) = delete;
    Running& operator=(const Running&) = delete;
    ~Running() { assimp_activity.is_running = was_assimp_; }

private:
    bool was_assimp_;
};

// Assimp has one log for the whole process, and the crash guard watches one import at a time.
std::mutex assimp_mutex;

// A damaged file can leave Assimp with a scene that crashes when it is freed.
void destroy_importer(Assimp::Importer* importer) {
    const std::scoped_lock lock(assimp_mutex);
    const Running running(Runner::assimp);
    delete importer;
}

bool has_extension(const Path& path, std::initializer_list<std::string_view> extensions) {
    return std::ranges::count(extensions, assimp_format_of(path)) > 0;
}

// Returns the text as UTF-8 without a byte-order mark. Formats that Assimp reads line by line also get plain line ends
// and no indentation.
std::string cleaned(const Path& path, std::string_view bytes) {
    std::string converted;
    std::string_view text = decode_text(bytes, converted);
    if (!has_extension(path, {".off", ".raw", ".nff", ".smd"})) {
        std::string whole(text);
        // An XML declaration must not go on claiming the old encoding.
        const std::size_t claim = lower_case(text.substr(0, 100)).find("utf-16");
        return converted.empty() || claim == std::string::npos ? whole : whole.replace(claim, 6, "utf-8");
    }
    std::string lines;
    while (!text.empty()) lines.append(trim(take_line(text))).push_back('\n');
    return lines;
}

class ConfinedFiles : public Assimp::IOSystem {
public:
    ConfinedFiles(Import& import, std::string_view contents) : import_(import), contents_(contents) {}

    bool Exists(const char* name) const override {
        const Running running(Runner::leafbin);
        return locate(name).has_value();
    }

    char getOsSeparator() const override { return '/'; }
    void Close(Assimp::IOStream* stream) override { delete stream; }

    Assimp::IOStream* Open(const char* name, const char* mode) override {
        const Running running(Runner::leafbin);
        const std::optional<Path> path = mode[0] == 'r' ? locate(name) : std::nullopt;
        if (!path) return nullptr;
        const auto [entry, is_new] = opened_.try_emplace(*path);
        Opened& opened = entry->second;
        if (is_new && *path == import_.path && !contents_.empty()) {
            opened.file.bytes = std::as_bytes(std::span(contents_));
            assimp_activity.bytes_opened += contents_.size();
        } else if (is_new) {
            opened.file = import_.files.read(*path);
            assimp_activity.bytes_opened += opened.file.bytes.size();
            const bool is_text = has_extension(*path, {".off", ".raw", ".nff", ".smd", ".dae", ".ac", ".ase", ".ifc",
                                                       ".x3d", ".md5mesh", ".ogex", ".bvh"}) ||
                                 as_text(opened.file.bytes).starts_with("\xEF\xBB\xBF");
            if (is_text) {
                opened.text = cleaned(*path, as_text(opened.file.bytes));
                opened.file.bytes = std::as_bytes(std::span(opened.text));
            }
        }
        return new Assimp::MemoryIOStream(reinterpret_cast<const std::uint8_t*>(opened.file.bytes.data()),
                                          opened.file.bytes.size());
    }

private:
    struct Opened {
        MappedFile file;
        std::string text;
    };

    std::optional<Path> locate(const char* name) const {
        std::error_code error;
        // Assimp puts the scene's folder in front of some names. Any other must not be looked for in the working
        // folder.
        const bool has_folder = std::string_view(name).starts_with((import_.path.parent_path() / "").string());
        if (Path(name) == import_.path ||
            (has_folder && std::filesystem::is_regular_file(name, error) && import_.files.is_allowed(name)))
            return name;
        return import_.files.find(name, std::array{folder_of(import_.path)});
    }

    Import& import_;
    std::string_view contents_;
    std::map<Path, Opened> opened_;
};

// Listens to one severity of a log that the host program has set up for itself.
class Eavesdropper : public Assimp::LogStream {
public:
    Eavesdropper(std::vector<Complaint>& complaints, Assimp::Logger::ErrorSeverity severity)
        : complaints_(complaints), severity_(severity) {
        Assimp::DefaultLogger::get()->attachStream(this, severity_);
    }
    Eavesdropper(const Eavesdropper&) = delete;
    Eavesdropper& operator=(const Eavesdropper&) = delete;
    ~Eavesdropper() override { Assimp::DefaultLogger::get()->detachStream(this, severity_); }

    // A message starts as in "Warn,  T0: ". A line without that only says that the last message was repeated.
    void write(const char* line) override {
        const std::string_view text = line;
        const std::size_t colon = text.find(": ");
        if (colon != std::string_view::npos)
            complaints_.push_back({std::string(trim(text.substr(colon + 2))), severity_ == Assimp::Logger::Err});
    }

private:
    std::vector<Complaint>& complaints_;
    Assimp::Logger::ErrorSeverity severity_;
};

class ComplaintLog : public Assimp::Logger {
public:
    explicit ComplaintLog(std::vector<Complaint>& complaints) : complaints_(complaints) {}

    bool attachStream(Assimp::LogStream* /*stream*/, unsigned /*severity*/) override { return false; }
    bool detachStream(Assimp::LogStream* /*stream*/, unsigned /*severity*/) override { return false; }

private:
    void OnDebug(const char* /*message*/) override {}
    void OnVerboseDebug(const char* /*message*/) override {}
    void OnInfo(const char* /*message*/) override {}

    void OnWarn(const char* message) override { complaints_.push_back({std::string(trim(message)), false}); }
    void OnError(const char* message) override { complaints_.push_back({std::string(trim(message)), true}); }

    std::vector<Complaint>& complaints_;
};

}  // namespace

std::string assimp_format_of(const Path& path) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 6> aliases{
        {{".ask", ".ase"}, {".prj", ".3ds"}, {".mot", ".lws"}, {".glb", ".gltf"}, {".q3s", ".q3o"}, {".scn", ".cob"}}};
    std::string extension = lower_case(path.extension().string());
    for (const auto& [alias, usual] : aliases) {
        if (extension == alias) return std::string(usual);
    }
    return extension;
}

std::shared_ptr<const aiScene> load_with_assimp(Import& import, std::string_view contents) {
    // It is declared before the lock, because destroying it takes that lock too.
    const std::shared_ptr<Assimp::Importer> importer(new Assimp::Importer, destroy_importer);
    const std::scoped_lock lock(assimp_mutex);
    std::vector<Complaint> complaints;
    const bool owns_log = Assimp::DefaultLogger::isNullLogger();
    if (owns_log) Assimp::DefaultLogger::set(new ComplaintLog(complaints));

    importer->SetIOHandler(new ConfinedFiles(import, contents));
    importer->SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
    importer->SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
    ++assimp_activity.imports;
    assimp_activity.bytes_opened = 0;
    const std::string path = import.path.string();
    const aiScene* scene = nullptr;
    {
        // Our own log takes no streams, so these hear only the host's.
        Eavesdropper warnings(complaints, Assimp::Logger::Warn);
        Eavesdropper errors(complaints, Assimp::Logger::Err);
        const Running running(Runner::assimp);
        scene = importer->ReadFile(path, 0);
    }
    if (owns_log) Assimp::DefaultLogger::kill();

    if (scene == nullptr) fail("Assimp cannot read it: {}", trim(importer->GetErrorString()));
    report_complaints(import, complaints);
    return {importer, scene};
}

}  // namespace leafbin
