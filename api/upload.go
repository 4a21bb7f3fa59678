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

// spool is a temporary file. The readers pass over an upload more than once,
// and an asynchronous import outlives its request.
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
	// Where an open file can be removed, not even a crash leaves it behind.
	_ = os.Remove(file.Name())
	return &spool{File: file}, nil
}

func (s *spool) discard() {
	_ = s.Close()
	_ = os.Remove(s.Name())
}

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
	if parts, notMultipart := r.MultipartReader(); notMultipart == nil {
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

func (s *server) explainUpload(err error) error {
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return tooLarge("--max-upload-size", "the upload is larger than "+s.config.Limits.MaxUploadSize.String())
	}
	if _, ofDisk := errors.AsType[*fs.PathError](err); ofDisk || fault.CodeOf(err) != fault.Internal {
		return err
	}
	return fault.New(fault.InvalidRequest, "the upload broke off, or its multipart form is malformed; send it again").Because(err)
}
