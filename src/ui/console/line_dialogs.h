/* Lists and forms that put a command for the line together, and then run it as if it were typed.
 * They need a link. */
#pragma once

struct shell;

void line_dialog_baud(struct shell *shell);
void line_dialog_shape(struct shell *shell);
void line_dialog_eol(struct shell *shell);
void line_dialog_checksum(struct shell *shell);
void line_dialog_repeat(struct shell *shell);
void line_dialog_favourite(struct shell *shell);
