NoticePart header
NoticeBody cam
