/* Streams and descriptors. It starts with given.txt in its folder, and leaves only kept.txt. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void read_text(void) {
  FILE *file = fopen("given.txt", "r");
  char part[5], *line = NULL;
  size_t size;
  int number;
  printf("%s|", fgets(part, sizeof part, file));
  ungetc('?', file);
  int length = getline(&line, &size, file), count = fscanf(file, "%d", &number);
  printf("%d %s%d %d at %ld\n", length, line, count, number, ftell(file));
  while (fgetc(file) != EOF) continue;
  printf("end %d error %d", feof(file), ferror(file));
  fputc('x', file);
  printf(", error %d", ferror(file));
  rewind(file);
  printf(", end %d error %d\n", feof(file), ferror(file));
  fclose(file);
}

/* The file is several buffers long. */
static void update_records(void) {
  int written[300], back[300], marker = -1;
  for (int i = 0; i < 300; i++) written[i] = i * i;
  FILE *file = fopen("records", "wb+");
  printf("%zu written\n", fwrite(written, sizeof(int), 300, file));
  fpos_t start;
  fseek(file, -8, SEEK_END);
  fwrite(&marker, sizeof marker, 1, file);
  fseek(file, 40, SEEK_SET);
  fgetpos(file, &start);
  fread(back, sizeof(int), 1, file);
  fseek(file, 4, SEEK_CUR);
  printf("%d at %ld\n", back[0], ftell(file));
  fsetpos(file, &start);
  size_t count = fread(back, sizeof(int), 300, file);
  printf("%zu read, %d %d %d\n", count, memcmp(back, written + 10, 1000), back[288], back[289]);
  fclose(file);
}

static void append(void) {
  FILE *file = fopen("given.txt", "a+");
  rewind(file);
  fprintf(file, "%s\n", "added");
  printf("at %ld\n", ftell(file));
  fclose(file);

  char text[64] = "";
  int descriptor = open("given.txt", O_RDONLY);
  lseek(descriptor, -8, SEEK_END);
  printf("%d %s", (int)read(descriptor, text, sizeof text), text);
  close(descriptor);
}

static void report(int failed) {
  puts(failed ? strerror(errno) : "done");
}

static void manage(void) {
  report(!fopen("missing", "r"));
  report(!fopen("../missing/file", "w"));
  report(!fopen("records", "wx"));
  report(!fopen("records", "?"));
  report(rename("records", "moved"));
  report(remove("records"));
  report(remove("moved"));
  report(unlink("given.txt"));

  FILE *scratch = tmpfile();
  fputs("temporary", scratch);
  rewind(scratch);
  printf("%c\n", getc(scratch));
}

int main(void) {
  read_text();
  update_records();
  append();
  manage();
  freopen("kept.txt", "w", stdout);
  printf("flushed at exit");
}
