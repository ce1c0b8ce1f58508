#include "link/login/words.h"

#include <md5.h>
#include <string.h>

#include "base/alloc.h"

struct login_digest login_digest(struct span nonce, const char *password)
{
    struct login_digest digest;
    MD5_CTX context;
    MD5Init(&context);
    MD5Update(&context, nonce.data, nonce.size);
    MD5Update(&context, (const uint8_t *)password, strlen(password));
    MD5End(&context, digest.text);
    memory_wipe(&context, sizeof context);
    return digest;
}

bool login_is_line_end(uint8_t byte)
{
    return byte == '\r' || byte == '\n' || byte == '\0';
}

const char *login_stray_refusal(enum login_kind kind)
{
    return kind == LOGIN_PJLINK ? PJLINK_REFUSAL : NULL;
}
