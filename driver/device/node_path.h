/* SPDX-License-Identifier: GPL-2.0 */
/* devtmpfs keeps whatever it finds at a new node's path, and says nothing. So we look first. */
#ifndef BINDERY_NODE_PATH_H
#define BINDERY_NODE_PATH_H

/* Logs anything at /dev/@name. Return: -EEXIST if that is a node that takes the name. */
int bindery_check_node_path(const char *name);
/* The same for a device that is only in binderfs, so that a link belongs at the path. */
void bindery_check_link_path(const char *name);
int bindery_report_clash(const char *name);

#endif /* BINDERY_NODE_PATH_H */
