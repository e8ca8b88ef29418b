#include "erythra/base/communicator.h"

#include "erythra/base/error.h"
#include "erythra/base/stopwatch.h"

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <string>
#include <thread>

namespace erythra {

namespace {

/// Messages about a failure must not meet those of a collective call that other ranks are in.
MPI_Comm failure_channel = MPI_COMM_NULL;
bool has_failed_alone = false;

const char* launcher_rank_text() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
    if (const char* text = std::getenv(name))
      return text;
  return nullptr;
}

}  // namespace

struct ParallelRuntime::Library : dealii::Utilities::MPI::MPI_InitFinalize {
  using MPI_InitFinalize::MPI_InitFinalize;
};

ParallelRuntime::ParallelRuntime(int& argument_count, char**& arguments) {
  if (launcher_rank_text() == nullptr) {
    // A lone process needs neither Open MPI's daemon nor its network probing, which halves
    // start-up.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
  library_ = std::make_unique<Library>(argument_count, arguments, /*threads=*/1);
  MPI_Comm_dup(MPI_COMM_WORLD, &failure_channel);
}

ParallelRuntime::~ParallelRuntime() = default;

int ParallelRuntime::launcher_rank() {
  const char* text = launcher_rank_text();
  return text == nullptr ? 0 : std::stoi(text);
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle_, &rank_);
  MPI_Comm_size(handle_, &size_);
}

void Communicator::sum(double* values, long count) const {
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, MPI_SUM, handle_);
}

double Communicator::sum(double value) const {
  sum(&value, 1);
  return value;
}

double Communicator::maximum(double value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, handle_);
  return value;
}

void Communicator::minimum(double* values, long count) const {
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, MPI_MIN, handle_);
}

void Communicator::broadcast(double* values, long count) const {
  MPI_Bcast(values, static_cast<int>(count), MPI_DOUBLE, 0, handle_);
}

/// The nonblocking consensus of Hoefler, Siebert and Lumsdaine, PPoPP (2010), in which a rank deals
/// only with its partners.
Communicator::Parcels Communicator::deliver_bytes(const Parcels& outgoing) const {
  constexpr int tag = 1;
  std::vector<MPI_Request> sends;
  for (const auto& [rank, bytes] : outgoing)
    if (!bytes.empty())
      MPI_Issend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, tag, handle_,
                 &sends.emplace_back());

  Parcels received;
  MPI_Request all_sent = MPI_REQUEST_NULL;
  for (int is_over = 0; is_over == 0;) {
    int is_ready = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, handle_, &is_ready, &status);
    if (is_ready != 0) {
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      received[status.MPI_SOURCE].resize(size);
      MPI_Recv(received[status.MPI_SOURCE].data(), size, MPI_BYTE, status.MPI_SOURCE, tag, handle_,
               MPI_STATUS_IGNORE);
    } else if (all_sent != MPI_REQUEST_NULL) {
      MPI_Test(&all_sent, &is_over, MPI_STATUS_IGNORE);
    } else {
      MPI_Testall(static_cast<int>(sends.size()), sends.data(), &is_ready, MPI_STATUSES_IGNORE);
      if (is_ready != 0)
        MPI_Ibarrier(handle_, &all_sent);
    }
  }
  // A slower rank would take the next delivery for a part of this one.
  MPI_Barrier(handle_);
  return received;
}

void Communicator::stream_to_root(const std::string& bytes,
                                  const std::function<void(const std::string&)>& visit) const {
  constexpr int tag = 2;
  constexpr std::size_t piece = 1 << 30;
  const std::vector<std::size_t> sizes = gather(bytes.size());
  for (std::size_t start = 0; !is_root() && start < bytes.size(); start += piece)
    MPI_Ssend(&bytes[start], static_cast<int>(std::min(piece, bytes.size() - start)), MPI_BYTE, 0,
              tag, handle_);
  for (int rank = 0; is_root() && rank < size_; ++rank) {
    std::string received(rank == 0 ? 0 : sizes[rank], '\0');
    for (std::size_t start = 0; start < received.size(); start += piece)
      MPI_Recv(&received[start], static_cast<int>(std::min(piece, received.size() - start)),
               MPI_BYTE, rank, tag, handle_, MPI_STATUS_IGNORE);
    visit(rank == 0 ? bytes : received);
  }
}

bool Communicator::has_failed_everywhere() const {
  if (size_ == 1 || has_failed_alone)
    return !has_failed_alone;
  constexpr double patience = 5;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failure_channel, &request);
  int is_complete = 0;
  for (const Stopwatch stopwatch; is_complete == 0 && stopwatch.seconds() < patience;
       std::this_thread::sleep_for(std::chrono::microseconds(100)))
    MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE);
  has_failed_alone = is_complete == 0;
  return !has_failed_alone;
}

void Communicator::abort_with(const std::string& message, int status) const {
  // Each rank that failed tells those after it, and speaks if it hears from none before it.
  std::vector<MPI_Request> requests(size_);
  for (int later = rank_ + 1; later < size_; ++later)
    MPI_Isend(nullptr, 0, MPI_BYTE, later, 0, failure_channel, &requests[later]);
  int has_heard = 0;
  for (const Stopwatch stopwatch; stopwatch.seconds() < (has_heard != 0 ? 30 : 1);
       std::this_thread::sleep_for(std::chrono::milliseconds(1)))
    MPI_Iprobe(MPI_ANY_SOURCE, 0, failure_channel, &has_heard, MPI_STATUS_IGNORE);
  std::cerr << "On rank " + std::to_string(rank_) + ": " + message + '\n' << std::flush;
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

void Communicator::all_or_fail(const std::function<void()>& action) const {
  std::string message;
  bool is_bad_input = false;
  try {
    action();
  } catch (const std::exception& error) {
    message = explanation(error);
    is_bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
  }
  const std::vector<int> lengths = gather(static_cast<int>(message.size()));
  const auto failed = std::find_if(lengths.begin(), lengths.end(), [](int n) { return n > 0; });
  if (failed == lengths.end())
    return;
  message.resize(*failed);
  MPI_Bcast(message.data(), *failed, MPI_CHAR, static_cast<int>(failed - lengths.begin()), handle_);
  if (any(is_bad_input))
    throw InputError(message);
  throw RunFailure(message);
}

void Communicator::on_root(const std::function<void()>& action) const {
  all_or_fail([&] {
    if (is_root())
      action();
  });
}

}  // namespace erythra
