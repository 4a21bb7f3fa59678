package api

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"

	"collider/internal/base/fault"
	"collider/internal/format"
)

// spool is a temporary file that holds the files of an upload one after another, or
// an export. An upload needs one because the readers pass over it more than once,
// and because an asynchronous import outlives its request.
type spool struct {
	*os.File
	files []format.File
	size  int64
}

func newSpool() (*spool, error) {
	file, err := os.CreateTemp("", "collider-")
	if err != nil {
		return nil, err
	}
	// Unix lets an open file be removed, and then not even a crash leaves it behind.
	// Elsewhere this fails, and discard removes it.
	_ = os.Remove(file.Name())
	return &spool{File: file}, nil
}

func (s *spool) discard() {
	_ = s.Close()
	_ = os.Remove(s.Name())
}

// add appends one file of an upload.
func (s *spool) add(name, role string, content io.Reader) error {
	start := s.size
	size, err := io.Copy(s.File, content)
	s.size += size
	s.files = append(s.files, format.File{Name: name, Role: role, Open: func() (io.ReadCloser, error) {
		return io.NopCloser(io.NewSectionReader(s.File, start, size)), nil
	}})
	return err
}

// receive stores the body of a request, or each of its parts, as a file.
func (s *server) receive(r *http.Request, filename string) (*spool, error) {
	upload, err := newSpool()
	if err != nil {
		return nil, err
	}
	r.Body = http.MaxBytesReader(nil, r.Body, int64(s.config.Limits.MaxUploadSize))
	parts, err := r.MultipartReader()
	if err == nil {
		err = s.receiveParts(upload, parts)
	} else {
		err = upload.add(filename, "", r.Body)
	}
	if err != nil {
		upload.discard()
		return nil, s.explainUpload(err)
	}
	return upload, nil
}

func (s *server) receiveParts(upload *spool, parts *multipart.Reader) error {
	limit := s.Catalog.Limits().Format.MaxFiles
	for {
		part, err := parts.NextPart()
		switch {
		case err == io.EOF: // a wrapped EOF is a body that was cut short
			return nil
		case err != nil:
			return err
		case len(upload.files) == limit:
			return fault.Limit("--max-import-files", "an import takes at most %d files", limit)
		}
		role := part.FormName()
		if role == "file" {
			role = ""
		}
		if err := upload.add(cmp.Or(part.FileName(), part.FormName()), role, part); err != nil {
			return err
		}
	}
}

// explainUpload turns a failure to receive an upload into an error for the client,
// unless it is one already or the server's disk is at fault.
func (s *server) explainUpload(err error) error {
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		return tooLarge("the upload", "--max-upload-size", s.config.Limits.MaxUploadSize)
	}
	if _, diskFailed := errors.AsType[*fs.PathError](err); diskFailed || fault.CodeOf(err) != fault.Internal {
		return err
	}
	return fault.New(fault.InvalidRequest, "the upload broke off, or its multipart form is malformed; send it again").Because(err)
}
