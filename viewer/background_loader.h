// Opens and closes a world's levels on a thread of its own, as an engine's job system would.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "leafbin/scene.h"

namespace leafbin {

class BackgroundLoader {
public:
    BackgroundLoader() : thread_([this] { work(); }) {}
    BackgroundLoader(const BackgroundLoader&) = delete;
    BackgroundLoader& operator=(const BackgroundLoader&) = delete;
    ~BackgroundLoader() {
        post({});
        thread_.join();
    }

    /// For Scene::set_loader(). This must outlive the scene's last stream().
    LevelLoader hooks() {
        return {[this](const std::filesystem::path& path, Trust trust, const LevelLoader::Done& done) {
                    post([=] { done(Level::open(path, trust)); });
                },
                [this](Level level) { post([last_copy = std::move(level)] {}); }};
    }

private:
    using Job = std::function<void()>;

    /// An empty job ends the thread.
    void post(Job job) {
        {
            const std::scoped_lock lock(mutex_);
            jobs_.push_back(std::move(job));
        }
        has_job_.notify_one();
    }

    void work() {
        while (true) {
            std::unique_lock lock(mutex_);
            has_job_.wait(lock, [this] { return !jobs_.empty(); });
            const Job job = std::move(jobs_.front());
            jobs_.pop_front();
            lock.unlock();
            if (!job) return;
            // The system may have woken this thread on the frame's own core, in the middle of stream().
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            job();
        }
    }

    std::mutex mutex_;
    std::condition_variable has_job_;
    std::deque<Job> jobs_;
    std::thread thread_;
};

}  // namespace leafbin
