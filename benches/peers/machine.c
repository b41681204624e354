/* The machine's memory bandwidth and peak rate of fused multiply-adds, as one line of JSON.
 *
 *     cc -O2 -march=native -fopenmp machine.c && OMP_NUM_THREADS=2 ./a.out MEBIBYTES
 *
 * Rates are in bytes or operations per second, for all threads together. Each is the best of RUNS.
 */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __AVX512F__
#define LANES 8
#define CHAINS 24
#elif defined(__AVX__)
#define LANES 4
#define CHAINS 12
#else
#define LANES 2
#define CHAINS 12
#endif

enum { RUNS = 5, STREAMS = 4, ROUNDS = 20000000, MEBIBYTE = 1 << 20 };

typedef double Vector __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));
/* Work on a thread's own memory. The result keeps the compiler from dropping it. */
typedef double Job(Vector *memory, size_t count);

static volatile double sink;

static double total(const Vector *vectors, int count) {
  double sum = 0;
  for (int k = 0; k < count; ++k)
    for (int lane = 0; lane < LANES; ++lane) sum += vectors[k][lane];
  return sum;
}

static double read_one_stream(Vector *memory, size_t count) {
  Vector sums[STREAMS] = {0};
  for (size_t i = 0; i < count; i += STREAMS) {
#pragma GCC unroll 4
    for (size_t k = 0; k < STREAMS; ++k) sums[k] += memory[i + k];
  }
  return total(sums, STREAMS);
}

/* On many cores, a single stream leaves some of the prefetchers idle. */
static double read_streams(Vector *memory, size_t count) {
  Vector sums[STREAMS] = {0};
  const size_t length = count / STREAMS;
  for (size_t i = 0; i < length; ++i) {
#pragma GCC unroll 4
    for (size_t k = 0; k < STREAMS; ++k) sums[k] += memory[k * length + i];
  }
  return total(sums, STREAMS);
}

static double write_all(Vector *memory, size_t count) {
  memset(memory, 1, count * sizeof *memory);
  return memory[count / 2][0];
}

/* Enough independent chains to hide the latency, and few enough to stay in registers. */
static double multiply_add(Vector *memory, size_t count) {
  Vector chains[CHAINS];
  for (size_t k = 0; k < CHAINS; ++k) chains[k] = memory[k % count] + (double)k;
  for (int round = 0; round < ROUNDS; ++round) {
#pragma GCC unroll 24
    for (int k = 0; k < CHAINS; ++k) chains[k] = chains[k] * 0.999 + 0.001;
  }
  return total(chains, CHAINS);
}

/* The shortest time in which all threads do the job, each on `bytes` of its own. */
static double seconds(Job *job, size_t bytes, int touched) {
  double best = 1e300, start = 0;
#pragma omp parallel
  for (int run = 0; run < RUNS; ++run) {
    Vector *memory = aligned_alloc(4096, bytes);
    if (!memory) {
      fputs("error: out of memory\n", stderr);
      exit(2);
    }
    if (touched) write_all(memory, bytes / sizeof *memory);
#pragma omp barrier
#pragma omp single
    start = omp_get_wtime();
    const double result = job(memory, bytes / sizeof *memory);
#pragma omp barrier
#pragma omp single
    {
      const double taken = omp_get_wtime() - start;
      best = taken < best ? taken : best;
    }
#pragma omp critical
    sink = result;
    free(memory);
  }
  return best;
}

int main(int count, char **arguments) {
  /* The allocator may hand out smaller blocks again, and those would not be fresh. */
  const long mebibytes = count == 2 ? atol(arguments[1]) : 0;
  if (mebibytes < 64) {
    fputs("usage: machine MEBIBYTES, with at least 64 for each thread\n", stderr);
    return 2;
  }
  const size_t bytes = (size_t)mebibytes * MEBIBYTE;
  const int threads = omp_get_max_threads();
  const double all = (double)bytes * threads, operations = 2.0 * LANES * CHAINS * ROUNDS * threads;
  const double one = seconds(read_one_stream, bytes, 1), several = seconds(read_streams, bytes, 1);
  printf("{\"threads\": %d, \"read\": %.4g", threads, all / (one < several ? one : several));
  printf(", \"write_fresh\": %.4g", all / seconds(write_all, bytes, 0));
  printf(", \"write_touched\": %.4g", all / seconds(write_all, bytes, 1));
  printf(", \"flops\": %.4g}\n", operations / seconds(multiply_add, 4096, 1));
}
