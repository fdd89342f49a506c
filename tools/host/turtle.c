#include "tools/host/turtle.h"

#include <lv2/atom/atom.h>
#include <lv2/core/lv2.h>
#include <lv2/presets/presets.h>
#include <lv2/state/state.h>
#include <serd/serd.h>

#include <errno.h>
#include <fcntl.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_SIZE = 64, URI_SIZE = 256, MOST_FAULTS = 1000 };

#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

/// A node with no name, such as each control of a preset is.
typedef struct Blank {
  char id[NAME_SIZE];
  struct Blank* next;
  struct Blank* parent;
  bool has_parent; ///< Which may have a name
  size_t height;   ///< The levels below it
  bool is_rest;    ///< Of a list, which is no deeper for its length
  bool is_port;
  bool is_description; ///< Of a plugin's port, which has no value
  size_t symbols;
  size_t values;
  char symbol[NAME_SIZE];
  char stranger[URI_SIZE]; ///< The first property that a preset's control does not have
} Blank;

typedef struct {
  SerdReader* reader;
  SerdEnv* env;
  void* tree;
  Blank* blanks;
  size_t count;
  size_t faults;
  unsigned fault_line;
  const char* danger;
  char mistake[2 * URI_SIZE];
} Review;

static int compare_ids(const void* a, const void* b) {
  return strcmp(a, b);
}

/// Returns NULL for a node that has a name, or after setting the danger.
static Blank* find_blank(Review* review, const SerdNode* node) {
  char id[NAME_SIZE];
  if (node->type != SERD_BLANK) {
    return NULL;
  }
  snprintf(id, sizeof id, "%s", (const char*)node->buf);
  Blank** found = tfind(id, &review->tree, compare_ids);
  if (found) {
    return *found;
  }
  Blank* blank = ++review->count <= HOST_TURTLE_MOST_NODES ? calloc(1, sizeof *blank) : NULL;
  if (blank) {
    memcpy(blank->id, id, sizeof id);
    blank->next = review->blanks;
    review->blanks = blank;
  }
  if (!blank || !tsearch(blank, &review->tree, compare_ids)) {
    review->danger = review->count > HOST_TURTLE_MOST_NODES ? "has too many parts for a preset"
                                                            : "cannot be read: " HOST_OUT_OF_MEMORY;
  }
  return blank;
}

/// The reader hands over a statement before it descends into its object, and so can be stopped in time.
static void adopt(Review* review, Blank* parent, Blank* child, bool is_rest) {
  if (child->has_parent) {
    review->danger = "uses one part in two places, as no preset does";
    return;
  }
  child->has_parent = true;
  child->parent = parent;
  child->is_rest = is_rest;
  for (Blank* blank = child; blank->parent && !review->danger; blank = blank->parent) {
    const size_t height = blank->height + !blank->is_rest;
    if (blank->parent == child || height >= HOST_TURTLE_DEEPEST) {
      review->danger = "is nested too deeply for a preset";
    } else if (height <= blank->parent->height) {
      break;
    }
    blank->parent->height = height;
  }
}

/// serd takes the two characters after a percent sign without looking for the end. It writes the sign as
/// "%%".
static void review_escapes(Review* review, const char* uri) {
  for (const char* at = uri; (at = strchr(at, '%')); at += at[1] == '%' ? 2 : 3) {
    if (!at[1] || (at[1] != '%' && !at[2])) {
      review->danger = "has a stray percent sign in a path: write it as %25";
      return;
    }
  }
}

/// Gives "" for a node that is no URI. Lilv would stop reading at a prefix that was never declared.
static void expand(Review* review, const SerdNode* node, char uri[URI_SIZE]) {
  const bool is_uri = node && (node->type == SERD_URI || node->type == SERD_CURIE);
  SerdNode whole = is_uri ? serd_env_expand_node(review->env, node) : SERD_NODE_NULL;
  snprintf(uri, URI_SIZE, "%s", whole.buf ? (const char*)whole.buf : "");
  review_escapes(review, whole.buf ? (const char*)whole.buf : "");
  if (is_uri && node->type == SERD_CURIE && !whole.buf) {
    snprintf(review->mistake, sizeof review->mistake, "'%.200s' has a prefix that no @prefix declares",
             (const char*)node->buf);
  }
  serd_node_free(&whole);
}

/// sratom crashes on some that lack a part, or that run in a circle.
static bool is_list_type(const char* uri) {
  return strcmp(uri, LV2_ATOM__Tuple) == 0 || strcmp(uri, LV2_ATOM__Vector) == 0 ||
         strcmp(uri, LV2_ATOM__Sequence) == 0;
}

static void note_property(Blank* blank, const char* uri, const SerdNode* predicate, const SerdNode* object) {
  if (strcmp(uri, LV2_CORE__symbol) == 0) {
    ++blank->symbols;
    snprintf(blank->symbol, sizeof blank->symbol, "%s", (const char*)object->buf);
  } else if (strcmp(uri, LV2_PRESETS__value) == 0) {
    ++blank->values;
  } else if (strcmp(uri, LV2_CORE__index) == 0) {
    blank->is_description = true;
  } else if (!*blank->stranger) {
    snprintf(blank->stranger, sizeof blank->stranger, "%s", (const char*)predicate->buf);
  }
}

static SerdStatus take_statement(void* handle, SerdStatementFlags flags, const SerdNode* graph,
                                 const SerdNode* subject, const SerdNode* predicate, const SerdNode* object,
                                 const SerdNode* datatype, const SerdNode* language) {
  (void)flags, (void)graph, (void)language;
  Review* review = handle;
  char uri[URI_SIZE];
  char value[URI_SIZE];
  expand(review, subject, uri);
  expand(review, datatype, uri);
  review_escapes(review, strcmp(uri, LV2_ATOM__Path) == 0 ? (const char*)object->buf : "");
  expand(review, predicate, uri);
  expand(review, object, value);
  Blank* parent = find_blank(review, subject);
  Blank* child = find_blank(review, object);
  if (parent) {
    note_property(parent, uri, predicate, object);
  }
  if (child) {
    adopt(review, parent, child, strcmp(uri, RDF "rest") == 0);
    child->is_port = strcmp(uri, LV2_CORE__port) == 0;
  }
  const bool is_state = strcmp(uri, LV2_STATE__state) == 0;
  const bool is_near_state =
      child && !parent && !is_state && strncmp(uri, LV2_STATE_PREFIX, strlen(LV2_STATE_PREFIX)) == 0;
  if (is_near_state || !*uri) {
    snprintf(review->mistake, sizeof review->mistake, "'%.200s' is no property of a preset",
             (const char*)predicate->buf);
  } else if ((is_state && object->type == SERD_LITERAL) ||
             (strcmp(uri, RDF "type") == 0 && is_list_type(value))) {
    snprintf(review->mistake, sizeof review->mistake, "'%.200s' is in no state that Twiddle saves",
             (const char*)object->buf);
  }
  return review->danger ? SERD_ERR_BAD_ARG : SERD_SUCCESS;
}

static SerdStatus take_base(void* handle, const SerdNode* uri) {
  serd_env_set_base_uri(((Review*)handle)->env, uri);
  return SERD_SUCCESS;
}

static SerdStatus take_prefix(void* handle, const SerdNode* name, const SerdNode* uri) {
  serd_env_set_prefix(((Review*)handle)->env, name, uri);
  return SERD_SUCCESS;
}

/// Unless it is strict, serd meets some faults for ever, such as the file's end within a URI.
static SerdStatus take_fault(void* handle, const SerdError* fault) {
  Review* review = handle;
  review->fault_line = review->fault_line ? review->fault_line : fault->line;
  if (++review->faults > MOST_FAULTS) {
    review->danger = "is too damaged to be read";
    serd_reader_set_strict(review->reader, true);
  }
  return SERD_SUCCESS;
}

static void review_control(Review* review, const Blank* blank) {
  char* mistake = review->mistake;
  const size_t size = sizeof review->mistake;
  const char* name = blank->symbols ? blank->symbol : "a control";
  if (blank->is_description || (!blank->is_port && !(blank->symbols && blank->values))) {
    return;
  }
  if (!blank->is_port) {
    snprintf(mistake, size, "%s does not stand under lv2:port; is that mistyped?", name);
  } else if (blank->values > 1) {
    snprintf(mistake, size, "%s has %zu values, as a comma parts them: write decimals with a point", name,
             blank->values);
  } else if (blank->values == 0 || blank->symbols != 1) {
    snprintf(mistake, size, "%s needs one lv2:symbol and one pset:value%s%s%s", name,
             *blank->stranger ? ", not '" : "", blank->stranger, *blank->stranger ? "'" : "");
  }
}

static FILE* open_turtle(const char* path, HostError* error) {
  const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  FILE* file = fd < 0 ? NULL : fdopen(fd, "rb");
  struct stat status;
  unsigned char start[2] = {0};
  if (!file || fstat(fd, &status) != 0 || pread(fd, start, sizeof start, 0) < 0) {
    host_error_set(error, "%s: %s", path, strerror(errno));
  } else if (status.st_size == 0) {
    host_error_set(error, "%s is empty", path);
  } else if (memcmp(start, "\xFF\xFE", sizeof start) == 0 || memcmp(start, "\xFE\xFF", sizeof start) == 0) {
    host_error_set(error, "%s is in UTF-16: save it as UTF-8", path);
  } else if (status.st_size > (off_t)HOST_TURTLE_MOST_MIB << 20) {
    host_error_set(error, "%s is too large for a preset: the limit is %d MiB", path, HOST_TURTLE_MOST_MIB);
  } else {
    return file;
  }
  if (file) {
    fclose(file);
  } else if (fd >= 0) {
    close(fd);
  }
  return NULL;
}

/// Returns whether the file is safe.
static bool review_file(Review* review, const char* path, bool is_strict, HostError* error) {
  FILE* file = open_turtle(path, error);
  if (!file) {
    return false;
  }
  *review = (Review){.env = serd_env_new(NULL)};
  SerdReader* reader = review->reader =
      serd_reader_new(SERD_TURTLE, review, NULL, take_base, take_prefix, take_statement, NULL);
  serd_reader_set_strict(reader, is_strict);
  serd_reader_set_error_sink(reader, take_fault, review);
  const SerdStatus status = serd_reader_read_file_handle(reader, file, (const uint8_t*)path);
  review->fault_line += status > SERD_FAILURE && review->fault_line == 0;
  serd_reader_free(reader);
  serd_env_free(review->env);
  fclose(file);
  for (const Blank* blank = review->blanks; blank; blank = blank->next) {
    review_control(review, blank);
  }
  while (review->blanks) {
    Blank* blank = review->blanks;
    review->blanks = blank->next;
    tdelete(blank, &review->tree, compare_ids);
    free(blank);
  }
  return !review->danger || HOST_FAIL(error, "%s %s", path, review->danger);
}

bool host_turtle_is_safe(const char* path, HostError* error) {
  Review review;
  return review_file(&review, path, false, error);
}

bool host_check_turtle(const char* path, HostError* error) {
  Review review;
  if (!review_file(&review, path, true, error)) {
    return false;
  }
  if (review.fault_line) {
    return HOST_FAIL(error, "%s is not an LV2 preset, or is damaged at line %u", path, review.fault_line);
  }
  return !*review.mistake || HOST_FAIL(error, "in %s: %s", path, review.mistake);
}
