/* The start of the table through which Python's pyexpat shares expat with other modules.
 * Python's own pyexpat.h needs expat.h, which Python does not install. */
#pragma once

#define EXPAT_CAPSULE "pyexpat.expat_CAPI"
#define EXPAT_MAGIC "pyexpat.expat_CAPI 1.1"

typedef void (*StartHandler)(void *user, const char *name, const char **attributes);
typedef void (*EndHandler)(void *user, const char *name);
typedef void (*TextHandler)(void *user, const char *text, int size);

typedef struct {
    const char *magic;
    int size, major_version, minor_version, micro_version;
    const char *(*ErrorString)(int code);
    int (*GetErrorCode)(void *parser);
    unsigned long (*GetColumnNumber)(void *parser);
    unsigned long (*GetLineNumber)(void *parser);
    int (*Parse)(void *parser, const char *text, int size, int is_final);
    void *(*ParserCreate)(const char *encoding, const void *allocator, const char *separator);
    void (*ParserFree)(void *parser);
    void (*SetCharacterDataHandler)(void *parser, TextHandler handler);
    void (*SetCommentHandler)(void);
    void (*SetDefaultHandlerExpand)(void);
    void (*SetElementHandler)(void *parser, StartHandler start, EndHandler end);
    void (*SetNamespaceDeclHandler)(void);
    void (*SetProcessingInstructionHandler)(void);
    void (*SetUnknownEncodingHandler)(void);
    void (*SetUserData)(void *parser, void *user);
} Expat;
